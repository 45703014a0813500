"""Places given by their address: which columns hold it, and having it looked up."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from ....core import AddressError, InputError, Locator
from . import cells
from .assembly import Entry
from .columns import squashed
from .findings import Findings
from .numerals import angle, coordinates
from .schema import ADDRESS, CARRIED, CARRY

# The column that tells the driver, and whoever opens the converted file, that a place is a guess.
GUESSED = "placed at"
# In the order in which the parts are joined.
_TITLES = {
    "street": "address, addr, full address, street address, address line, street, street name, road, street and"
    " number, adresse, anschrift, strasse, str, strasse nr, strasse hausnummer, strasse und hausnummer, rue, voie,"
    " adres, straat, straatnaam, dirección, domicilio, calle, indirizzo, via, endereço, morada, rua, logradouro,"
    " adress, gata, gatuadress, gade, vej, osoite, ulica, ulice, adresa, адрес, улица",
    "number": "house number, house no, house nr, house, street number, street no, building number, hausnummer, hausnr,"
    " huisnummer, huisnr, toevoeging, hausnummerzusatz, civico, numero civico, numéro de rue, husnummer, husnr, nr"
    " domu, numer domu, дом",
    "postcode": "postcode, postal code, zip, zip code, plz, postleitzahl, code postal, cp, npa, código postal, cap,"
    " cep, postnummer, postnr, postinumero, kod pocztowy, psč, индекс",
    "town": "city, town, village, suburb, locality, municipality, place, post town, town city, ort, stadt, gemeinde,"
    " wohnort, plz ort, ville, commune, localité, plaats, woonplaats, stad, ciudad, localidad, población, municipio,"
    " città, comune, località, cidade, localidade, postort, poststed, kaupunki, miasto, miejscowość, město, obec,"
    " город",
    "country": "country, country code, land, pays, país, paese",
    # These say too little by themselves. A number counts only beside the street, and the rest only without one.
    "bare number": "number, no, nr, n, num, numéro, nummer",
    "vague": "location, destination, where, ship to, deliver to",
}
_PREFIX = re.compile(r"^(shipping|shipto|ship|delivery|deliverto|destination|dropoff|recipient|customer|liefer|stop)")
_AS_FLOAT = re.compile(r"\d+\.\d+|\d+(\.\d+)?[eE][+-]\d+")
_SUFFIX = re.compile(r"(delivraison|deentrega|diconsegna|[12])$")


@cache
def _parts() -> dict[str, str]:
    return {squashed(title): part for part, titles in _TITLES.items() for title in titles.split(",")}


def _part(title: str) -> tuple[str | None, bool]:
    """The part of an address that a title names, and whether it says that this is where the goods go."""
    whole = squashed(title.removeprefix(CARRY))
    bare = _PREFIX.sub("", stem := _SUFFIX.sub("", whole))
    found = (_parts().get(it) for it in (whole, stem, bare, bare.removeprefix("address")))
    return next(filter(None, found), None), bare != stem and not stem.startswith("customer")


def address_part(title: str) -> str | None:
    """Such as "street" or "town"."""
    return _part(title)[0]


def address_columns(titles: Mapping[int, str], chosen: Sequence[str]) -> dict[int, str]:
    """The part that each column of the address holds, in the order of joining. `chosen` are the user's titles."""
    keys = {at: squashed(title.removeprefix(CARRY)) for at, title in titles.items()}
    if given := [at for title in chosen for at, key in keys.items() if key == squashed(title.split("stops.")[-1])]:
        return {at: (_part(titles[at])[0] or "street").removeprefix("bare ") for at in given}
    found = {at: named for at, title in titles.items() if (named := _part(title))[0]}
    # Beside "Shipping City", a plain "City" is the buyer's.
    marked = {part for part, for_goods in found.values() if for_goods}
    parts = {at: part for at, (part, for_goods) in found.items() if part and (for_goods or part not in marked)}
    for at, part in parts.items():
        if part == "vague" and "street" not in parts.values():
            parts[at] = "street"
        beside = parts.get(at - 1) == "street" or (at > 0 and parts.get(at + 1) == "street")
        if part == "bare number" and beside and "number" not in parts.values():
            parts[at] = "number"
    if "street" not in parts.values() and not {"number", "postcode"} <= set(parts.values()):
        return {}
    return {at: wanted for wanted in list(_TITLES)[:5] for at, part in parts.items() if part == wanted}


def split_assignments(given: Sequence[str]) -> tuple[list[str], list[str]]:
    """The option `columns` with the address's columns carried through; and their titles."""
    pairs = [(text, *map(str.strip, text.rpartition("=")[::2])) for text in given]
    rest = [f"{title}={CARRIED}" if meaning == ADDRESS else text for text, title, meaning in pairs]
    return rest, [title for _, title, meaning in pairs if meaning == ADDRESS]


def address_of(entry: Entry) -> str:
    table = entry.table
    values = [(part, " ".join(cells.shown(table.cell(entry.record.row, at)).split())) for at, part in table.address]
    if not any(text for part, text in values if part in ("street", "number")):
        return ""
    line = previous = ""
    for part, text in values:
        # A program that took the column for numbers writes 33 as "33.0" or "3.3E+01".
        if _AS_FLOAT.fullmatch(text) and float(text).is_integer():
            text = f"{float(text):.0f}"
        # An export may hold the whole address, and its parts as well.
        if text and f" {text.casefold()}," not in f" {line.casefold()},":
            joint = " " if part == "number" or (previous, part) == ("postcode", "town") else ", "
            line, previous = f"{line}{joint}{text}" if line else text, part
    return line


def place_by_hand(entries: Sequence[Entry], given: Sequence[str]) -> None:
    """Apply the option `places`. Each is KEY=LAT,LON, for the rows with that id, or else with that address."""
    for text in given:
        key, _, position = (part.strip() for part in text.rpartition("="))
        rows = [it for it in entries if cells.shown(it.record.fields.get("id", "")) == key]
        if not key or not (rows := rows or [it for it in entries if address_of(it) == key]):
            raise InputError(f"--place: expected the id or address of a row, then =LAT,LON, got {cells.quoted(text)}.")
        try:
            lat, lon = coordinates(position)
            point = {"lat": angle(lat, "NS"), "lon": angle(lon, "EW")}
        except InputError:
            raise InputError(f"--place: expected LAT,LON after the =, got {cells.quoted(text)}.") from None
        for entry in rows:
            entry.record.fields |= point
            entry.record.fields.get("data", {}).pop(GUESSED, None)


def look_up(entries: Sequence[Entry], locator: Locator, findings: Findings) -> None:
    """Give coordinates to the rows that have an address instead."""
    wanted = []
    for entry in entries:
        if entry.table.address and not {"lat", "lon", "lat_lon"} & {*entry.record.fields, *entry.record.unread}:
            if address := address_of(entry):
                wanted.append((entry, address))
            else:
                entry.record.unread.append("lat")
                findings.fault(entry.where(), "there is neither an address, nor lat and lon.")
    rows = [(it.where(), cells.shown(it.record.fields.get("id", "")), address) for it, address in wanted]
    try:
        matches = locator.place(rows) if rows else []
    except AddressError as error:
        raise error.saying(*findings.faults, *error.faults) from None
    for (entry, _), match in zip(wanted, matches, strict=True):
        best, fields = match.candidates[0], entry.record.fields
        fields |= {"lat": best.lat, "lon": best.lon}
        fields.get("data", {}).pop(GUESSED, None)
        if match.confidence != "sure":
            fields.setdefault("data", {})[GUESSED] = best.label
