"""JSON text: parsed strictly and within limits, and laid out with one item to a line."""

import json
import re
from collections import Counter
from typing import Any

from ....core import InputError

MAX_VALUES = 100_000_000
MAX_CONTAINERS = 20_000_000
_FENCE = re.compile(r"(\s*)```\w*")


def parse(text: str) -> Any:
    # Counting is far cheaper than the objects that parsing would allocate.
    if text.count(",") > MAX_VALUES or text.count("[") + text.count("{") > MAX_CONTAINERS:
        raise InputError(f"the file holds more than {MAX_VALUES:,} values or {MAX_CONTAINERS:,} lists and objects.")
    text = text.rstrip("\x1a")
    # Text copied from a chat or a README comes in a fence. The lines keep their numbers.
    if fence := _FENCE.match(text):
        text = fence[1] + text[fence.end() :].rstrip().removesuffix("```")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {_cause(error)}") from None
    except RecursionError:
        raise InputError("lists and objects are nested too deeply.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits.") from None


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if error.msg == "Extra data":
        return "there is more text after the end of the JSON."
    if error.msg.startswith("Unterminated") or not any(bracket in rest for bracket in "]}"):
        return "the JSON ends too early; the file may be cut short."
    if "trailing comma" in error.msg or (before.endswith(",") and rest[0] in "]}"):
        return "JSON allows no comma before a closing bracket."
    if rest.startswith(("//", "/*", "#")):
        return "JSON allows no comments."
    return f"this is not valid JSON: {error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}."


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f" where the id is {json.dumps(mapping['id'])[:60]}" if "id" in mapping else " in one object"
        raise InputError(f"the key {json.dumps(key)[:60]} is given twice{owner}.")
    return mapping


def lay_out(document: dict[str, Any]) -> bytes:
    return (_laid_out(document, "", spread=True) + "\n").encode(errors="backslashreplace")


_compact = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
# No JSON string holds a raw line break, so these commas can be told from those in users' text.
_broken_at_commas = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",\n", ": ")).encode


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], list | dict)


def _holds_table(value: Any) -> bool:
    return isinstance(value, dict) and any(_is_table(item) or _holds_table(item) for item in value.values())


def _flat_rows(table: list[Any]) -> list[str] | None:
    """Each row's text from one call of the encoder, if the rows are objects that hold no table."""
    if set(map(type, table)) != {dict} or _holds_table(table[0]):
        return None
    text = _broken_at_commas(table)[1:-1]
    if "[{" in text or "[[" in text:
        return None
    rows = text[1:].split(",\n{")
    return ["{" + row.replace(",\n", ", ") for row in rows] if len(rows) == len(table) else None


def _laid_out(value: Any, indent: str, spread: bool = False) -> str:
    inner = indent + "  "
    if _is_table(value):
        lines, brackets = _flat_rows(value) or [_laid_out(item, inner) for item in value], "[]"
    elif spread or _holds_table(value):
        lines, brackets = [f"{_compact(key)}: {_laid_out(item, inner)}" for key, item in value.items()], "{}"
    else:
        return _compact(value)
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{brackets[1]}"
