"""The words of addresses in many languages. Each group lists the spellings of one word, the shortest first.

Words that share an abbreviation share a group, as "street" and "saint" do. That is harmless, since the map's names
are shortened in the same way. A change here needs a new `indexing.LAYOUT`.
"""

# Kinds of street.
KINDS = (
    "str strasse straat strada stræde, st street saint sankt sint san sant santo sto, rd road, dr drive doctor doktor"
    " docteur dott dottor doutor, av ave avenue avenida avda avd avinguda aven, bd blvd boul bld bv boulevard bulevar"
    " bulevardul bulvar bulvari blv, ln lane laan, ct court, cres crescent, cl close, ter terr tce terrace, hwy"
    " highway, pkwy parkway, cir circle, gdns gardens, gr grove, trl trail, wy way, sq square, pl place platz plaza"
    " plz pza placa plac plein piazza pzza praca pca pc piata plass plads, ple pzle piazzale, r rue rua, ch chem"
    " chemin, rte rt route, imp impasse, al all allee alle aleja aleje alameda alley aly, qu quai, crs cours, fbg"
    " faubourg, pas psg pje passage pasaje passatge, c cll calle carrer, cra kr carrera, ctra carretera, cno cmno"
    " camino cami, pso po pg paseo passeig, rda ronda, tv trav travessa travesia, estr estrada, lgo largo, v via vej"
    " vei veien vegen vagen, vle viale, cso corso, vic vicolo, g gasse gatan gata gade gate gt, w weg, k katu, tie,"
    " kade, gracht, ring, damm, ufer, os osiedle, wal, dijk, singel, torg torget torv, nam namesti namestie, tr trida,"
    " u utca, cd cad caddesi cadde, sk sok sokak sokagi, jl jln jalan, im, am, ул улица вул вулиця, пр просп проспект,"
    " пер переулок пров провулок, пл площадь площа, бул бульвар, οδ οδος, λεωφ λεωφορος"
)
OTHERS = (
    "n north nord norte norra nordre, s south sud sur sodra sondre, e east, w west, ne northeast, nw northwest, se"
    " southeast, sw southwest, ste sainte sta santa, mt mount mont monte, ft fort, gen gal gral general generale"
    " generala, mal marechal, pdt pres president presidente, prof professor professeur, burgm bgm burgemeester"
    " burgermeister, sv svateho svety, upr upper, lwr lower, jr junior, 1 first premier primo eerste, 2 second tweede"
    " due ii, 3 third derde iii, 4 fourth vierde quattro iv, 5 fifth, 6 sixth vi, 7 seventh vii, 8 eighth huit viii, 9"
    " ninth ix, 10 tenth, 11 eleventh onze xi, 12 twelfth xii, 13 xiii, 14 xiv, 20 venti xx, 23 xxiii, 24 ventiquattro"
    " xxiv, 25 venticinque xxv"
)
# Kinds of street that are written in one word with the name.
ENDINGS = (
    "strasse straat str gasse platz plein allee weg laan gracht kade gatan gata gade gate ln vagen veien vegen vej vei"
    " katu damm ufer"
)
# Small words that people leave out. Polish and Czech maps leave out the word for street.
PARTICLES = (
    "de del dels della delle dello dei degli di da do dos das du des la le les las los el l d of the van der den ul"
    " ulica ulice"
)
# What comes before the number of a flat or a floor, and before the number of a house.
UNITS = (
    "apartment apt appt app flat unit suite floor room top stiege tur tür whg wohnung etage étage bat bât bte bus esc"
    " piso planta puerta pta int interno scala lgh etg krs lok lokal кв"
)
NUMBER_SIGNS = "no nr n cp num numero number hausnummer д дом"
