"""Addresses as people write them in many countries, all on one map."""

import math

import pytest
from atlas import Atlas, position

from routeloom.plugins.maps import MapGeocoder

# The map's street, number, postcode and town; then ways to type them. After "?", a warning is due.
CASES = """
High Street|12|GU1 3AA|Guildford: 12 High St, Guildford GU1 3AA; Flat 2, 12 high street, guildford, gu13aa, UK
Saint John's Road|7A|TN4 9NP|Tunbridge Wells: 7a St Johns Rd, Tunbridge Wells; 7 A St. John\u2019s Road TN4 9NP
North Main Street|1204|62704|Springfield: 1204 N Main St, Springfield, IL 62704-1234; 1204 N. Main St. #5, Springfield
West 42nd Street|350|10036|New York: 350 W 42nd St Apt 4B, New York, NY 10036; 350 West 42 Street
5th Avenue|12345|98101|Seattle: 12345 Fifth Ave, Seattle WA 98101; 12345 5th Av Suite 2
Martin Luther King Junior Boulevard|9|27514|Chapel Hill: 9 Martin Luther King Jr Blvd, Chapel Hill
Pennsylvania Avenue Northwest|1600|20500|Washington: 1600 Pennsylvania Ave NW; 1600 Pennsylvania Ave. N.W., Washington
George Street|45|2000|Sydney: 45 George St, Sydney NSW 2000; ?3/45 George St, Sydney
Rue de l'Église|3 bis|78100|Saint-Germain-en-Laye: 3bis r. de l eglise 78100 St Germain en Laye; 3 BIS, RUE DE L'EGLISE
Avenue du Général de Gaulle|14|92200|Neuilly: 14 av du Gal de Gaulle, 92200 Neuilly Cedex; 14, AV GENERAL DE GAULLE
Boulevard Saint-Michel|5|75005|Paris: 5 bd St-Michel, Bât. B, 75005 Paris; 5 Bd Saint Michel, 2e étage, Paris, France
Chemin des Prés|8 ter|1279|Bogis: Ch. des Pres 8ter, CH-1279 Bogis; ?8 t chemin des prés
Müllerstraße|12a|13353|Berlin: Muellerstr. 12 A, 13353 Berlin; MULLERSTRASSE 12A; D-13353 Berlin, Müller Str.12a
Karl-Marx-Allee|90|10243|Berlin: Karl Marx Allee 90, 3. OG, Berlin; karl-marx-allee 90
Straße des 17. Juni|135|10623|Berlin: Str. des 17. Juni 135, Berlin; Strasse des 17 Juni 135
Doktor-Karl-Renner-Ring|3|1010|Wien: Dr.-Karl-Renner-Ring 3, 1010 Wien; ?Dr. Karl Renner Ring 3/2/14, Wien
Mariahilfer Straße|20-24|1070|Wien: Mariahilferstr. 22, Wien; Mariahilfer Str. 20\u201324 Top 5
An der Alster|4|20099|Hamburg: An der Alster 4; a. d. Alster 4, Hamburg
Calle de Alcalá|21|28014|Madrid: C/ Alcala, 21, 3º B, 28014 Madrid; c/Alcalá nº 21; Calle Alcalá, 21, 3, Madrid
Avenida de la Constitución|6|41004|Sevilla: Avda. Constitucion 6, Sevilla; AV DE LA CONSTITUCION, 6 - 2º izq, Sevilla
Passeig de Gràcia|92|08008|Barcelona: Pg. de Gracia, 92, 08008 Barcelona; Paseo de Gracia 92, 8008 Barcelona
Via Giuseppe Garibaldi|10|10122|Torino: V. G. Garibaldi, 10 - 10122 Torino (TO); ?via garibaldi 10, Torino
Piazza San Marco|5/A|30124|Venezia: P.zza S. Marco 5a, Venezia; piazza san marco, 5/a
Corso Vittorio Emanuele II|33|00186|Roma: C.so Vittorio Emanuele II 33, Roma; Corso Vittorio Emanuele II, n. 33
Via Venti Settembre|8|16121|Genova: Via XX Settembre 8, Genova; via 20 settembre 8
Rua de São Bento|40|1200-820|Lisboa: R. Sao Bento 40, 1200-820 Lisboa; R. de S. Bento, n.º 40, 2.º Esq, Lisboa
Burgemeester de Vlugtlaan|25|1063BJ|Amsterdam: Burg. de Vlugtln 25, 1063 BJ Amsterdam; 1063 BJ 25; 1063bj, 25
Eerste Jan Steenstraat|8-H|1072NJ|Amsterdam: 1e Jan Steenstr 8H, Amsterdam; Eerste Jan Steenstraat 8 h
Van Baerlestraat|13|1071AM|'s-Gravenhage: v. Baerlestraat 13, s Gravenhage; van baerlestr. 13
Drottninggatan|53|111 21|Stockholm: Drottningg. 53, 111 21 Stockholm; DROTTNINGGATAN 53 LGH 1102, 11121 STOCKHOLM
Södra Vägen|2|412 54|Göteborg: Sodra vagen 2, Goteborg; S. Vägen 2, Goeteborg
Sveavägen|44|111 34|Stockholm: Sveav. 44; SVEAVAGEN 44
Karl Johans gate|22|0159|Oslo: Karl Johans gt. 22, 0159 Oslo; Karl Johansgate 22
Bygdøy allé|5|0257|Oslo: Bygdoy alle 5; BYGDOEY ALLE 5, 257 Oslo
Åboulevarden|17|8000|Aarhus: Aaboulevarden 17, 2. tv, 8000 Århus C; Aboulevarden 17
H.C. Andersens Boulevard|27|1553|København: HC Andersens Blvd. 27, 1553 Kobenhavn V; H. C. Andersens Boulevard 27, st.
Hämeenkatu|9|33100|Tampere: Hameenk. 9, 33100 Tampere; ?Hämeenkatu 9 B 14, Tampere
Marszałkowska|104|00-017|Warszawa: ul. Marszalkowska 104, 00-017 Warszawa; Warszawa, ulica Marszałkowska 104 m. 12
Adama Mickiewicza|5|31-120|Kraków: ul. A. Mickiewicza 5 lok. 3, Krakow; ?ul. Mickiewicza 5/12, Kraków
Aleja Jana Pawła II|19|00-854|Łódź: al. Jana Pawla II 19, Lodz; Al. Jana Pawła 2 19
Václavské náměstí|846/1|110 00|Praha: Vaclavske nam. 1, 110 00 Praha 1; Václavské náměstí 846/1
Váci utca|10|1052|Budapest: 1052 Budapest, Vaci u. 10.; Budapest Váci utca 10
İstiklal Caddesi|7|34430|İstanbul: istiklal cad. No:7, Istanbul; ISTIKLAL CD 7
Тверская улица|13|125009|Москва: Москва, ул. Тверская, д. 13, кв. 5; ТВЕРСКАЯ УЛ 13
Ερμού|15|105 63|Αθήνα: ΕΡΜΟΥ 15, ΑΘΗΝΑ; Οδός Ερμού 15
"""  # noqa: RUF001
ROWS = [line.split(": ") for line in CASES.strip().splitlines()]
TOWNS = list(dict.fromkeys(known.split("|")[3] for known, _ in ROWS))


def site(row):
    return 20_000 * TOWNS.index(ROWS[row][0].split("|")[3]), 300 * row


@pytest.fixture(scope="module")
def geocoder(osmium, tmp_path_factory):
    atlas = Atlas()
    for row, (known, _) in enumerate(ROWS):
        (street, number, postcode, town), (east, north) = known.split("|"), site(row)
        atlas.street(street, (east, north + 10), (east + 3000, north + 10))
        atlas.house((east, north), street, number, town, postcode)
        # The numbers of floors and flats must not be taken for these.
        for decoy in {"1", "2", "3", "4", "5", "12", "14", "17"} - {number, *number.split("/")}:
            atlas.house((east + 150 * int(decoy), north), street, decoy, town, postcode)
    return MapGeocoder(file=str(atlas.save(tmp_path_factory.mktemp("maps") / "world.osm")))


@pytest.mark.parametrize(("row", "typed"), [(row, it) for row, (_, ways) in enumerate(ROWS) for it in ways.split("; ")])
def test_the_house_is_found(geocoder, row, typed):
    [match] = geocoder.locate([typed.removeprefix("?")], lambda done, total: None)
    assert match.confidence == ("likely" if typed.startswith("?") else "sure"), match
    assert math.dist(position(match.candidates[0]), site(row)) < 2, match
