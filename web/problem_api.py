"""The endpoints for problems and recipes."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import attrs
from starlette.responses import Response

from ..core import AddressError, InputError, Reading, Roads, prepare, read_described, render, suggestion
from . import catalogue, samples
from .calls import Call, attachment, reply
from .fields import checked, from_text
from .limits import Refusal
from .notices import collecting


def get_catalogue(call: Call) -> Response:
    registry = call.workspace.registry
    forms = {
        "recipe": catalogue.recipe_fields(),
        "reading": list(catalogue.reading_options(registry).values()),
        "random": list(samples.RANDOM_FIELDS),
    }
    return reply(
        {
            "components": catalogue.describe_components(registry),
            "recipes": sorted(registry.recipes, key=lambda name: (name != "default", name)),
            "forms": {name: [catalogue.describe(field, registry) for field in form] for name, form in forms.items()},
            "examples": {name: title for name, (title, _) in samples.examples().items()},
            "formats": catalogue.plan_formats(registry),
            "limits": attrs.asdict(call.workspace.limits),
        }
    )


def check_recipe(call: Call) -> Response:
    registry = call.workspace.registry
    if files := call.files:
        name, data = files.popitem()
        try:
            recipe = catalogue.recipe_from_toml(data, registry)
        except InputError as error:
            raise error.at(name) from None
    else:
        recipe = catalogue.recipe_from(call.json().get("recipe"), registry)
    return reply({"recipe": recipe.as_dict(), "toml": recipe.as_toml()})


def list_problems(call: Call) -> Response:
    return reply([kept.summary() for kept in call.workspace.problems()])


def upload_problem(call: Call) -> Response:
    registry = call.workspace.registry
    name = call.options.pop("name", "")
    options = from_text(call.options, catalogue.reading_options(registry))
    # Readers get bytes, which they treat as confined: never a path.
    files = call.files or {"problem": call.body}
    if len(files) == 1:
        file_name, data = files.popitem()
        source: bytes | dict[str, bytes] = data
    else:
        file_name, source = "tables", files
    with collecting([]) as warnings:
        read = partial(read_described, source, name=name or file_name, plugins=registry.plugins, **options)
        reading = on_roads(read, call.workspace.roads) if call.workspace.roads else read()
        prepare(reading.problem, registry)
    return reply(call.workspace.add_problem(reading.problem, str(reading), warnings, reading.doubts).summary(), 201)


def on_roads(read: Callable[..., Reading], roads: Roads) -> Reading:
    """The server's map serves every problem on the earth. A benchmark on a plane is read as it is."""
    try:
        return read(roads=roads)
    except AddressError:
        raise
    except InputError:
        with suppress(InputError), collecting([]):
            if not (reading := read()).problem.geographic and (reading.problem.uses_metric or reading.problem.matrices):
                return reading
        raise


def generate_problem(call: Call) -> Response:
    problem = samples.random_problem(**checked(call.json(), *samples.RANDOM_FIELDS))
    return reply(call.workspace.add_problem(problem, "generated").summary(), 201)


def load_example(call: Call) -> Response:
    name, examples = call.path["name"], samples.examples()
    if name not in examples:
        raise Refusal(404, f'there is no example "{name}".{suggestion(name, examples)}')
    with collecting([]) as warnings:
        problem = examples[name][1]()
    return reply(call.workspace.add_problem(problem, "example", warnings).summary(), 201)


def download_problem(call: Call) -> Response:
    problem, ending = call.workspace.problem(call.path["id"]).problem, call.path["ending"]
    return attachment(render(problem, ending, call.workspace.registry.plugins), problem.name or "problem", ending)


def remove_problem(call: Call) -> Response:
    call.workspace.remove_problem(call.path["id"])
    return Response(status_code=204)
