"""A place's address and phone numbers among its carried-through columns, and the links that a phone can follow."""

import re
import unicodedata
from collections.abc import Iterator
from urllib.parse import quote

from attrs import frozen

from ....core import Place
from .table import as_text

# For each app: the link to a position, and the link to an address.
NAVIGATORS = {
    "google": ("https://www.google.com/maps/dir/?api=1&destination={}",) * 2,
    "apple": ("https://maps.apple.com/?daddr={}",) * 2,
    "waze": ("https://waze.com/ul?ll={}&navigate=yes", "https://waze.com/ul?q={}&navigate=yes"),
    "geo": ("geo:{0}?q={0}", "geo:0,0?q={}"),
}
_PHONE = re.compile(r"phone|telefo|\b(tel|tlf|mob|mobile?|movil|cell|celular|cellulare|handy|gsm|natel|portable)\b")
_NUMBER_TO_CALL = re.compile(r"\b(contact (no|number)|whatsapp|(tel|mobil|handy)(nr|no|nummer))\b")
_STREET = re.compile(r"add?ress|\badres\b|street|strasse|\b(rue|straat|calle|anschrift|direccion|indirizzo)\b")
_HOUSE = re.compile(r"(house|street|haus|huis) ?(no|nr|number|nummer)\b")
_TOWN = re.compile(r"\b(post ?code|postal|zip|plz|city|town|ort|stadt|ville|commune|plaats|ciudad|citta)\b")
_NOT_THE_DOOR = re.compile(r"mail|billing|invoice|rechnung|factur|\bip\b|\bweb")
_DIALLED = re.compile(r"\+?\(?\+?\d[\d\s().\-\u2010-\u2015/]*\d")
LEAST_DIGITS, MOST_DIGITS = 6, 15


@frozen
class Phone:
    text: str
    link: str


@frozen
class Contact:
    """`others` holds the remaining columns that are not empty, as titles and texts."""

    address: str
    phones: tuple[Phone, ...]
    others: tuple[tuple[str, str], ...]


def contact_of(place: Place) -> Contact:
    streets, houses, towns, others = [], [], [], []
    phones: list[Phone] = []
    for key, value in place.data.items():
        title, text = _plain(str(key)), as_text(value).strip()
        if not text:
            continue
        if _PHONE.search(title) or _NUMBER_TO_CALL.search(title):
            phones += (found := list(_phones(text)))
            # Words beside the number, such as an extension, must still reach the driver.
            if not found or re.search(r"[^\W\d]", text):
                others.append((str(key), text))
        elif _NOT_THE_DOOR.search(title):
            others.append((str(key), text))
        elif _HOUSE.search(title):
            houses.append(text)
        elif _STREET.search(title):
            streets.append(text)
        elif _TOWN.search(title):
            towns.append(text)
        else:
            others.append((str(key), text))
    lines = (" ".join([", ".join(dict.fromkeys(streets)), *houses]).strip(), " ".join(towns))
    return Contact(", ".join(filter(None, lines)), tuple(dict.fromkeys(phones)), tuple(others))


def navigation_link(place: Place, address: str, navigator: str) -> str:
    """To the position that was planned with; failing that to the address; else empty."""
    to_position, to_address = NAVIGATORS[navigator]
    if place.lat is not None:
        return to_position.format(f"{place.lat:.6f},{place.lon:.6f}")
    return to_address.format(quote(address, safe="", errors="replace")) if address else ""


def _plain(title: str) -> str:
    letters = unicodedata.normalize("NFKD", title.casefold()).encode("ascii", "ignore").decode()
    return " ".join(re.findall("[a-z]+", letters))


def _phones(text: str) -> Iterator[Phone]:
    for written in _DIALLED.findall(text):
        # A slash parts two numbers, or an area code from its number.
        parts = re.split(r"/|\n|\s-\s", written)
        for part in parts if all(len(re.findall(r"\d", part)) > LEAST_DIGITS for part in parts) else [written]:
            abroad = "+" in part
            # The 0 in "+44 (0)20" is not dialled after a country's code.
            digits = re.sub("[^0-9]", "", part.replace("(0)", "") if abroad or part.startswith("00") else part)
            if LEAST_DIGITS <= len(digits) <= MOST_DIGITS:
                yield Phone(part.strip(), f"tel:{'+' * abroad}{digits}")
