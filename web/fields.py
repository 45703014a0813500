"""Checking the values of a request as the parameters of components are checked."""

import json
from collections.abc import Mapping
from typing import Any

from ..core import InputError, Parameter, suggestion


def json_object(body: bytes) -> dict[str, Any]:
    try:
        document = json.loads(body or b"{}")
    except RecursionError:
        raise InputError("the request's JSON is nested too deeply.") from None
    except (json.JSONDecodeError, UnicodeError) as error:
        raise InputError(f"the request is not valid JSON: {error}.") from None
    except ValueError:
        raise InputError("a number in the request is too long.") from None
    if not isinstance(document, dict):
        raise InputError("the request must be a JSON object.")
    return document


def checked(given: Mapping[str, Any], *fields: Parameter) -> dict[str, Any]:
    """A value for each field, with defaults filled in. All faults are raised at once."""
    names = [field.name for field in fields]
    faults = [f'there is no key "{key}".{suggestion(key, names)}' for key in given if key not in names]
    values = {}
    for field in fields:
        try:
            if field.required and field.name not in given:
                raise InputError("must be given.")
            values[field.name] = field.accept(given.get(field.name, field.default))
        except InputError as error:
            faults += error.at(field.name).faults
    if faults:
        raise InputError(*faults)
    return values


def from_text(given: Mapping[str, str], known: Mapping[str, Parameter]) -> dict[str, Any]:
    """Values from a form or a query, where everything is text, in the types of their parameters."""

    def typed(key: str, text: str) -> Any:
        if known[key].type == "text" and not known[key].many:
            return text
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            return text

    if unknown := [key for key in given if key not in known]:
        raise InputError(*(f'there is no option "{key}".{suggestion(key, known)}' for key in unknown))
    return checked({key: typed(key, text) for key, text in given.items()}, *(known[key] for key in given))
