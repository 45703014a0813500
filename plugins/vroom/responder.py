"""VROOM's command, as a function from the bytes of a request to those of a reply."""

import time

from attrs import evolve, frozen

from ...core import InputError, Responder, Response, RouteloomError, available_cores, decode_text, parameter
from .fields import Fields, decode
from .osrm import RoutingError, server_for, servers_from, visited, with_matrices
from .parsing import parse
from .reply import Json, encode, reply
from .request import Request
from .solving import checked_routes, searched_routes, usual_seconds
from .warming import warm_up

INTERNAL_ERROR, INPUT_ERROR, ROUTING_ERROR, TOO_LARGE = 1, 2, 3, 4
OTHER_ROUTERS = "libosrm", "ors", "valhalla"


@frozen
class VroomResponder(Responder):
    """Answers VROOM's requests as its command does. The code is 0 for a plan, or from 1 to 4 for an error."""

    name = "vroom"
    plan_mode: bool = parameter(False, help="Time the given steps and name their violations, as -c does")
    geometry: bool = parameter(False, help="Add each route's polyline and distance, as -g does")
    limit: float | None = parameter(None, at_least=0, help="The seconds to take; by default about as many as VROOM")
    longest: float | None = parameter(None, above=0, help="The most seconds to take, whatever else is said")
    explore: int = parameter(5, at_least=0, at_most=5, help="VROOM's level of exploration, which sets the usual time")
    threads: int = parameter(4, at_least=1, help="VROOM's threads, which set the usual time; no more than the cores")
    max_threads: int | None = parameter(None, at_least=1, help="The most threads, whatever else is said")
    seed: int = parameter(1, at_least=0, help="The seed of the search")
    router: str = parameter("osrm", help="The kind of routing server")
    hosts: tuple[str, ...] = parameter((), help="Each profile's routing server, as PROFILE:HOST or PROFILE:HOST/PATH")
    ports: tuple[str, ...] = parameter((), help="Each profile's port, as PROFILE:PORT")
    overrides: str = parameter("", help="The letters, of g, c, t, x and l, that a request's `options` may set")
    max_tasks: int | None = parameter(None, at_least=1, help="The most tasks in a request; a shipment is two")
    max_vehicles: int | None = parameter(None, at_least=1, help="The most vehicles in a request")

    def check(self) -> None:
        if self.router != "osrm":
            known = "is not supported" if self.router in OTHER_ROUTERS else "is unknown"
            raise InputError(f'the router "{self.router}" {known}. Use osrm, or put matrices in the request.')
        if strange := set(self.overrides) - set("gctxl"):
            raise InputError(f'overrides: there is no option "{min(strange)}". They are g, c, t, x and l.')
        servers_from(self.hosts, self.ports)

    def warm_up(self) -> None:
        warm_up(min(self.max_threads or self.threads, available_cores()))

    def respond(self, request: bytes) -> Response:
        began = time.monotonic()
        try:
            top = Fields(decode(decode_text(request)), "")
            if excess := self.excess(top):
                return self.refusal(TOO_LARGE, excess)
            return Response(0, encode(self.overridden(top).answer(parse(top.values), began)))
        except InputError as error:
            return self.refusal(INPUT_ERROR, " ".join(error.faults))
        except RoutingError as error:
            return self.refusal(ROUTING_ERROR, str(error))
        except RouteloomError as error:
            return self.refusal(INTERNAL_ERROR, str(error))
        except MemoryError:
            return self.refusal(INTERNAL_ERROR, "there is not enough memory for this request.")

    @classmethod
    def refusal(cls, code: int, message: str) -> Response:
        return Response(code, encode({"code": code, "error": message}), message)

    def excess(self, top: Fields) -> str | None:
        jobs, shipments, vehicles = (top.count(key) for key in ("jobs", "shipments", "vehicles"))
        if self.max_tasks is not None and (tasks := jobs + 2 * shipments) > self.max_tasks:
            return f"Too many locations ({tasks}): this server takes {self.max_tasks} tasks, and a shipment is two."
        if self.max_vehicles is not None and vehicles > self.max_vehicles:
            return f"Too many vehicles ({vehicles}): this server takes {self.max_vehicles}."
        return None

    def overridden(self, top: Fields) -> "VroomResponder":
        """With the request's `options`. As in vroom-express, one that is not allowed or of a wrong type is ignored."""
        given = top.values.get("options")
        types = {"g": (bool,), "c": (bool,), "t": (int, float), "x": (int, float), "l": (int, float)}
        allowed = (key for key in self.overrides if isinstance(given, dict) and type(given.get(key)) in types[key])
        options = Fields({key: top.values["options"][key] for key in allowed}, "options")
        if (limit := options.number("l", 0)) < 0:
            options.expected("l", "seconds that are not negative")
        return evolve(
            self,
            geometry=options.values.get("g", self.geometry),
            plan_mode=options.values.get("c", self.plan_mode),
            threads=max(options.whole("t", self.threads), 1),
            explore=min(options.whole("x", self.explore), 5),
            limit=limit if "l" in options else self.limit,
        )

    def answer(self, request: Request, began: float) -> Json:
        servers = servers_from(self.hosts, self.ports)
        drawn = {name: server_for(request, name, servers) for name in request.matrices} if self.geometry else {}
        request = with_matrices(request, servers, geometry=self.geometry, steps_only=self.plan_mode)
        loaded, reasons = time.monotonic(), dict[str, str]()
        if self.plan_mode:
            routes = list(checked_routes(request))
            reasons = {task.name: "no vehicle has it among its steps" for task in request.tasks}
        else:
            threads = min(self.threads, available_cores())
            usual = loaded - began + usual_seconds(request, self.explore, threads)
            seconds = min(usual if self.limit is None else self.limit, self.longest or float("inf"))
            routes, reasons = searched_routes(
                request, began + seconds, min(threads, self.max_threads or threads), self.seed
            )
        solved = time.monotonic()
        for tour, route in routes if drawn else ():
            route["geometry"] = drawn[tour.vehicle.profile].route(visited(tour.vehicle, tour.tasks))[0]
        document = reply(request, [route for _, route in routes], reasons)
        spans = {"loading": loaded - began, "solving": solved - loaded, "routing": time.monotonic() - solved}
        document["summary"]["computing_times"] = {key: int(1000 * span) for key, span in spans.items()}
        return document
