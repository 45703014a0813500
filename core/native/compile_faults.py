"""From numba's report of a failed compilation to a sentence with the plugin's own line."""

import re

from ..errors import suggestion
from .layout import Form
from .results import refusal

_UNKNOWN_FIELD = re.compile(r"(?:Unknown attribute|Cannot resolve setattr:.*?\)\.|Field) ?'?(\w+)'?")


def compile_fault(error: Exception, component: Form, method: Form) -> str:
    """Why a component's kernel did not compile."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    places = re.findall(r'File "([^"]+)", line (\d+)', text)
    where = " ({}, line {})".format(*places[0]) if places else ""
    if "Function(routeloom_" in text and (found := re.search(r"TypingError: (\w+\(.*\): .*)", text)):
        return f"{found[1]}{where}."
    if found := re.search(r"No conversion from (\S+) to \S+ for '\$\w*return_(?:value|const)", text):
        return f"{refusal(method.name, method.parts[0], found[1].replace('none', 'None'))}{where}."
    if (found := _UNKNOWN_FIELD.search(text)) and "Module(" not in text:
        known = _field_names((component, *method.parts[1:]))
        if found[1] not in known:
            return f'there is no field "{found[1]}"{where}.{suggestion(found[1], known)}'
    elif re.search(r"NRT|[Aa]llocat|\b(empty|zeros|ones|full)\b|list\(", text):
        where = " ({}, line {})".format(*places[-1]) if places else ""
        return f"compiled code cannot allocate{where}. Declare the array as a field with memory(...)."
    lines = [line for line in text.splitlines() if line.strip() and not line.startswith("Failed in nopython")]
    first, *rest = lines or [type(error).__name__]
    return "\n".join([first + where, *rest])


def _field_names(forms: tuple[Form, ...]) -> set[str]:
    names: set[str] = set()
    for form in forms:
        if form.tag in ("table", "list"):
            names |= _field_names(form.parts)
        elif form.tag in ("struct", "record"):
            names |= {name for name, _ in form.parts if not name.startswith("_")}
            names |= _field_names(tuple(part for _, part in form.parts if isinstance(part, Form)))
    return names
