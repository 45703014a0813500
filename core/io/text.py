"""From bytes to text, however the file was saved."""

import codecs
import re
import warnings

from ..errors import InputError, RouteloomWarning

# UTF-32's marks go first: the little-endian one begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    *(f"cp{number}" for number in (1250, 1251, 1253, 1254, 1255, 1256, 1257, 850, 874, 932, 949, 950)),
    *("gb18030", "mac_roman"),
]
# What other code pages look like in Windows-1252: a sign inside a word, or a long run of accented letters.
_NOT_WESTERN = re.compile(
    r"[A-Za-z][\xa1-\xa9\xac\xaf\xb1\xb6\xb8\xb9\xbc-\xbf\u0192\u02c6\u02dc\u201a\u201e\u2020\u2021\u017d]"
    r"|[\xa3-\xa6\xaf\xb3\xb9\u0192\u201a\u2021][a-z]|[\xc0-\xff]{4}"
)
_SAMPLE_BYTES = 1 << 20
# How far a code page must lead the next, on charset-normalizer's scales from 0 to 1, to be believed.
_MARGIN = 0.1


def decode_text(data: bytes, encoding: str | None = None) -> str:
    """The text of a file, without a byte-order mark. Unicode is recognised; a code page is guessed, with a warning."""
    if encoding := _unicode_form(data) or encoding:
        return _decode(data, encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    encoding = _guess_code_page(data)
    text = _decode(data, encoding)
    start = next(index for index, character in enumerate(text) if not character.isascii())
    example = text[max(start - 12, text.rfind("\n", 0, start) + 1) : start + 12].splitlines()[0]
    warnings.warn(
        f'the file is not Unicode and was read as {encoding}, giving "{example}". If that is wrong, save it as UTF-8.',
        RouteloomWarning,
        stacklevel=2,
    )
    return text


def peek_text(data: bytes, size: int) -> str:
    """The text of the first `size` bytes, for telling formats apart. Never fails and never warns."""
    return data[:size].decode(_unicode_form(data) or "utf-8", errors="replace").lstrip("\ufeff")


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of every ASCII character.
    head = data[:1024]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: this is not valid {encoding} text. Save the file again as UTF-8.") from None
    except (LookupError, ValueError):
        raise InputError(f'there is no text encoding "{encoding}".') from None


def _guess_code_page(data: bytes) -> str:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    lenient = sample.decode("utf-8", errors="replace")
    # UTF-8 with a few stray bytes: a code page would garble all the rest.
    if 2 * lenient.count("\ufffd") <= sum(not character.isascii() for character in lenient):
        return "utf-8"
    # Statistics are unreliable on a few accented names, so the commonest code page wins wherever it makes sense.
    western = sample.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    matches = list(from_bytes(sample, cp_isolation=_CODE_PAGES))
    close = [
        match.encoding
        for match in matches
        if match.chaos < matches[0].chaos + _MARGIN and match.coherence > matches[0].coherence - _MARGIN
    ]
    if len(close) != 1:
        raise InputError("the file is not Unicode, and its code page cannot be told. Save it again as UTF-8.")
    return close[0]
