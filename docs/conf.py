"""Sphinx's settings for the manual. The pages are plain Markdown, so that they read as well in the repository."""

import inspect
import re
from pathlib import Path
from typing import Any

from jupyter_client import KernelManager
from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation

import routeloom
import routeloom.core
from routeloom.core.native.functions import Kernel

PAGES = Path(__file__).parent

project, author = "Routeloom", "The Routeloom contributors"
copyright = f"2026 {author}"
release = routeloom.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc"]
html_theme, html_title = "furo", f"Routeloom {release}"
exclude_patterns = ["**/.ipynb_checkpoints"]
myst_heading_anchors = 4
# An excerpt, such as JSON with an ellipsis, is shown without colours. The built-in `type` in an annotation is taken
# for one of the fields of that name, and Sphinx cannot say which.
suppress_warnings = ["misc.highlighting_failure", "ref.python"]

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = nb_execution_show_tb = True
# From a cold cache, a cell may have to compile a search first.
nb_execution_timeout = 600
nb_output_stderr = "remove"
# A notebook's kernel warns unless its traffic is encrypted.
if hasattr(KernelManager, "transport_encryption"):
    KernelManager.transport_encryption.default_value = "auto"

autodoc_default_options = {"members": True, "imported-members": True, "undoc-members": True}
autodoc_member_order = "bysource"
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"


def list_other_pages(app: Sphinx, name: str, source: list[str]) -> None:
    """A page that the index does not place is listed last, so that none is ever out of reach."""
    if name == "index":
        placed = {"index", *re.findall(r"^(?:.*<)?([\w/-]+)>?$", source[0], re.MULTILINE)}
        if others := sorted(app.env.found_docs - placed):
            source[0] += "\n".join(["", "```{toctree}", ":caption: More", ":hidden:", "", *others, "```", ""])


def caption_files(app: Sphinx, name: str, source: list[str]) -> None:
    """Show the name of a block that begins with ```LANGUAGE title="NAME"."""
    source[0] = re.sub(r'^```(\w+) title="(.+)"$', r"```{code-block} \1\n:caption: \2\n", source[0], flags=re.MULTILINE)


def link_outside(app: Sphinx, name: str, source: list[str]) -> None:
    """Make a Markdown file outside the manual a download, as other files are, and a folder there plain text."""

    def rewritten(link: re.Match[str]) -> str:
        target = (PAGES / name).parent.joinpath(link[2]).resolve()
        if target.is_relative_to(PAGES.resolve()):
            return link[0]
        if target.suffix == ".md":
            return f"{{download}}`{link[1].replace('`', '')} <{link[2]}>`"
        return link[1] if target.is_dir() else link[0]

    source[0] = re.sub(r"\[([^][]+)\]\((\.\./[^)#]*)[^)]*\)", rewritten, source[0])


def translate_docstring(app: Sphinx, what: str, name: str, item: object, options: object, lines: list[str]) -> None:
    """Docstrings are plain text with `code` in backticks. Escape all that reStructuredText would read otherwise."""
    pieces = re.split(r"`+([^`]+)`+", "\n".join(line.strip() for line in lines))
    text = "".join(
        rf"\ ``{piece.strip()}``\ " if index % 2 else re.sub(r"[\\*_|`:]", r"\\\g<0>", piece)
        for index, piece in enumerate(pieces)
    )
    lines[:] = [*text.splitlines(), ""]


def name_arrays(app: Sphinx, *arguments: Any) -> tuple[str | None, ...]:
    """Write `Ints` and the like in a signature, and not what they stand for."""
    *_, signature, result = arguments
    for alias in ("Ints", "Floats", "IntGrid", "Int32Grid", "FloatGrid"):
        spelt_out = stringify_annotation(getattr(routeloom.core, alias), "smart")
        signature, result = (text and text.replace(spelt_out, alias) for text in (signature, result))
    return signature, result and re.sub(r"~?(typing\.)?Annotated\[float, [^]]*\]", "float", result)


def skip_fields(app: Sphinx, what: str, name: str, item: object, skip: bool, options: object) -> bool | None:
    """A class's signature lists its fields already, and most of those of compiled structs are internal."""
    return (
        True
        if what != "module" and not (callable(item) or inspect.isroutine(item) or isinstance(item, property))
        else None
    )


def expose_names() -> None:
    """Let autodoc see the lazy names, each on one page, and compiled functions and methods as what they wrap."""
    core = routeloom.core
    vars(routeloom).update({name: getattr(routeloom, name) for name in routeloom.__all__})
    core.__all__ = [name for name in core.__all__ if name not in routeloom.__all__]
    vars(core).update({name: inspect.unwrap(getattr(core, name)) for name in core.__all__})
    Kernel.__call__ = lambda self, *arguments: self.function(*arguments)


def setup(app: Sphinx) -> None:
    expose_names()
    app.connect("autodoc-skip-member", skip_fields)
    app.connect("autodoc-process-signature", name_arrays)
    app.connect("source-read", link_outside)
    app.connect("source-read", list_other_pages)
    app.connect("source-read", caption_files)
    app.connect("autodoc-process-docstring", translate_docstring)
