"""The ways in which a map holds addresses, and what is said of each kind of doubt."""

import math
import random

import pytest
from atlas import Atlas, position, square


def found(match, at, confidence="sure", doubt=""):
    assert (match.confidence, doubt in match.doubt) == (confidence, True), match
    assert math.dist(position(match.candidates[0]), at) < 5, match


def village(atlas, name, east, street="Main Street", numbers=(1, 2, 3), postcode=""):
    """House n lies 20 n metres north of the centre. None bears the village's name."""
    atlas.node((east + 50, 0), place="village", name=name)
    atlas.street(street, (east + 10, 0), (east + 10, 300))
    for number in numbers:
        atlas.house((east, 20 * number), street, number, postcode=postcode)
    return atlas


def test_buildings_and_relations_bear_addresses(locate):
    atlas = Atlas()
    atlas.way(square(0, 0, 10), building="yes", addr__street="Oak Road", addr__housenumber=1)
    rings = [("outer", atlas.way(square(200, 0, 30))), ("inner", atlas.way(square(200, 0, 5)))]
    atlas.relation(rings, type="multipolygon", building="yes", addr__street="Oak Road", addr__housenumber=3)
    houses = [atlas.node((400, 0), addr__housenumber=5), atlas.way(square(600, 0, 10), addr__housenumber=7)]
    atlas.relation([("house", it) for it in houses], type="associatedStreet", name="Oak Road")
    atlas.house((800, 0), "Oak Road", "9;11")
    atlas.node((1000, 0), addr__street="Oak Road", addr__housename="Rose Cottage")
    match = locate(atlas)
    for house, east in ((1, 0), (3, 200), (5, 400), (7, 600), (9, 800), (11, 800), ("Rose Cottage,", 1000)):
        found(match(f"{house} Oak Rd"), (east, 0))


def test_a_village_may_number_its_houses_without_streets(locate):
    atlas = Atlas()
    atlas.node((0, 0), place="village", name="Dolní Lhota")
    atlas.node((100, 0), addr__place="Dolní Lhota", addr__housenumber=12)
    match = locate(atlas)
    for typed in ("Dolni Lhota 12", "Pekárna Novák, Dolní Lhota 12, Dolní Lhota", "Dolní Lhota č.p. 12"):
        found(match(typed), (100, 0))
    for typed in ("Polní 12, Dolní Lhota", "Polní 12 Dolní Lhota", "Polní, 12, Dolní Lhota"):
        assert match(typed).confidence == "unsure"


@pytest.mark.parametrize(
    ("rule", "first", "last", "wanted", "east"),
    [("even", 2, 10, 4, 100), ("odd", 9, 1, 3, 300), ("all", 1, 5, 3, 200), ("alphabetic", "7a", "7e", "7b", 100)],
)
def test_interpolation(locate, rule, first, last, wanted, east):
    atlas = Atlas()
    atlas.house((0, 0), "Elm Street", first)
    atlas.house((400, 0), "Elm Street", last)
    atlas.way([(0, 0), (50, 0), (400, 0)], addr__interpolation=rule)
    found(locate(atlas)(f"{wanted} Elm Street"), (east, 0))


def test_a_street_answers_to_each_of_its_names(locate):
    atlas = Atlas()
    atlas.street("Rue Haute - Hoogstraat", (0, 10), (100, 10), old_name="Steenweg", name__en="Upper Street")
    atlas.house((0, 0), "Rue Haute - Hoogstraat", 4)
    match = locate(atlas)
    for typed in ("4 rue Haute", "Hoogstraat 4 bus 2", "Steenweg 4", "4 Upper St"):
        found(match(typed), (0, 0))


def test_towns_are_told_apart_by_centre_boundary_or_postcode(locate):
    atlas = village(village(Atlas(), "Ashby", 0, postcode="1111"), "Birley", 4000, postcode="2222")
    atlas.house((9000, 40), "Main Street", 2)
    outline = [("outer", atlas.way(square(9000, 0, 1000)))]
    atlas.relation(outline, type="boundary", boundary="administrative", admin_level=8, name="Colton")
    match = locate(atlas)
    for town, east in (("Ashby", 0), ("Birley", 4000), ("Colton", 9000), ("1111", 0), ("2222", 4000)):
        found(match(f"2 Main Street, {town}"), (east, 40))
    unplaced = match("2 Main Street")
    assert (unplaced.confidence, unplaced.doubt) == ("unsure", "3 places on the map fit equally well")
    labels = {it.label for it in unplaced.candidates}
    assert labels == {"Main Street 2, 1111 Ashby", "Main Street 2, 2222 Birley", "Main Street 2, Colton"}


def test_the_right_street_without_the_house_beats_the_house_in_another_town(locate):
    match = locate(village(village(Atlas(), "Ashby", 0, numbers=(2, 10)), "Birley", 4000, numbers=(6,)))
    found(match("6 Main Street, Ashby"), (0, 120), "likely", "the map has no number 6")


def test_a_namesake_without_mapped_houses_is_a_doubt(locate):
    match = locate(village(village(Atlas(), "Ashby", 0), "Birley", 4000, numbers=()))
    found(match("2 Main Street"), (0, 40), "likely", "Birley has such a street too")
    found(match("2 Main Street, Ashby"), (0, 40))


def test_of_two_spellings_the_typed_one_is_taken_with_a_warning(locate):
    match = locate(village(village(Atlas(), "Au", 0, "Neue Strasse"), "Berg", 4000, "Neuestrasse"))
    found(match("Neue Straße 2"), (0, 40), "likely")
    found(match("NEUESTRASSE 2"), (4000, 40), "likely")
    assert match("Neuestr. 2").confidence == "unsure"


def test_accents_tell_streets_apart(locate):
    match = locate(village(village(Atlas(), "Au", 0, "Bodenweg"), "Berg", 1000, "Bödenweg"))
    found(match("Boedenweg 2"), (1000, 40))
    found(match("Bödenweg 2"), (1000, 40), "likely", "almost as well")


@pytest.mark.parametrize(
    ("typed", "north", "doubt"),
    [
        ("2 Chestnot Avenue", 40, 'the map spells the street "Chestnut Avenue"'),
        ("2 Chestnut Road", 40, 'the map spells the street "Chestnut Avenue"'),
        ("2b Chestnut Avenue", 40, "the map has no number 2b"),
        ("5 Chestnut Avenue", 60, "the map has no number 5"),
        ("2 Chestnut Avenue, Atlantis", 40, 'the map does not know "Atlantis"'),
        ("2 Little Chestnut Avenue", 40, "the map"),
        ("2 Chestnut Avenue, 9999", 40, "the postcode 9999"),
    ],
)
def test_one_leap_of_faith_is_taken_and_named(locate, typed, north, doubt):
    match = locate(village(Atlas(), "Ashby", 0, "Chestnut Avenue", postcode="1111"))
    found(match(typed), (0, north), "likely", doubt)


@pytest.mark.parametrize(
    "typed",
    [
        "2 Harbour Road, Ashby",
        "77 Chestnot Avenue",
        "2 Chestnut Avenue, Farham",
        "40 Long Road",
        "Ashby",
        "",
        "12",
        "%",
    ],
)
def test_a_wild_guess_is_not_taken(locate, typed):
    atlas = village(village(Atlas(), "Ashby", 0, "Chestnut Avenue"), "Farham", 30_000)
    atlas.street("Long Road", (0, -100), (3000, -100))
    match = locate(atlas)(typed)
    assert match.confidence == "unsure"
    assert match.doubt


def test_any_text_gets_an_answer(locate):
    match, chance = locate(village(Atlas(), "Ashby", 0, postcode="AB1 2CD")), random.Random(1)
    pieces = [
        "Main",
        "Street",
        "Ashby",
        "2",
        "0",
        "9" * 30,
        "AB1 2CD",
        *"²½٣ß,/-#'\"%\\\n\0 ",
        "東京",
        "Apt",
        "nº",
        "1st",
    ]
    for _ in range(500):
        answer = match(chance.choice(("", " ")).join(chance.choices(pieces, k=chance.randint(1, 8))))
        assert answer.candidates or answer.confidence == "unsure"
        assert answer.doubt or answer.confidence == "sure"


def test_the_most_central_of_a_buildings_shops_stands_for_it(locate):
    atlas = Atlas()
    for east in (0, 50, 100):
        atlas.house((east, 0), "Market Square", 1)
    found(locate(atlas)("1 Market Sq"), (50, 0))


def test_a_slip_that_fits_two_streets_is_not_taken(locate):
    match = locate(village(village(Atlas(), "Ashby", 0, "Easter Street"), "Ashby", 200, "Wester Street"))
    assert match("2 Eester Street").confidence == "unsure"
