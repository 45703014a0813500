"""A plugin whose plans cost exactly what its parameters say, at once.

Each stop of a `problem` gets a route of its own, and the vehicle "k" costs 100 + k a route.
"""

import os
import signal
import time
import zlib
from pathlib import Path

from attrs import frozen

from routeloom import Problem
from routeloom.core import Algorithm, Component, InputError, Search, hookimpl, load, parameter, snapshot

GRADES = 40


def problem(number, stops=2):
    return Problem(
        name=f"p{number}",
        depots=[{"id": "yard", "x": 0, "y": 0}],
        vehicles=[{"id": str(k), "count": stops, "fixed_cost": 100 + k} for k in range(GRADES)],
        stops=[{"id": f"s{index}", "x": 1 + number, "y": index} for index in range(stops)],
    )


@frozen
class Knob(Component):
    kind = "knob"

    def excess(self):
        return 0


@frozen
class Plain(Knob):
    """Costs 5 more than the other at its best."""

    name = "plain"

    def excess(self):
        return 5


@frozen
class Fine(Knob):
    """Best at 0."""

    name = "fine"
    turns: int = parameter(6, at_least=0, tune=(0, 6), help="Adds to the cost")

    def excess(self):
        return self.turns


@frozen
class Dial(Algorithm):
    """Best with x at 0.2."""

    name = "dial"
    x: float = parameter(0.9, at_least=0, at_most=1, tune=(0, 1), help="Its distance from 0.2 adds to the cost")
    knob: Knob = parameter("plain", tune=("plain", "fine"), help="Adds to the cost")
    noise: int = parameter(0, help="The most that luck adds")
    deaf: bool = parameter(False, help="Only luck counts, and it depends on x")
    below: float = parameter(0.0, help="The x below which the mishap happens")
    mishap: str = parameter("raise", choices=("raise", "crash", "skip", "refuse", "interrupt"), help="What happens")
    pause: float = parameter(0.0, help="The seconds that a run sleeps")
    diary: str = parameter("", help="A file that gets a line as each run begins")

    def check(self):
        if self.mishap == "refuse" and self.x < self.below:
            raise InputError("x is too low.")

    def start(self, context, starts):
        luck = zlib.crc32(repr((self.deaf and self.x, context.random.random(), context.model.stop_count)).encode())
        if self.diary:
            with Path(self.diary).open("a") as file:
                file.write(f"{os.getpid()} {self.x}\n")
        time.sleep(self.pause)
        mishap = self.mishap if self.x < self.below else None
        if mishap == "raise":
            raise RuntimeError("the dial <b>broke</b>")
        if mishap == "crash":
            os._exit(1)
        if mishap == "interrupt":
            signal.raise_signal(signal.SIGINT)
        grade = luck % (self.noise + 1) + (0 if self.deaf else round(25 * abs(self.x - 0.2)) + self.knob.excess())
        solution = context.solution()
        load(solution, [(grade, [stop]) for stop in range(context.model.stop_count - (mishap == "skip"))])
        return Done(snapshot(solution))


class Done(Search):
    finished = True

    def __init__(self, found):
        self.found = found

    def step(self, iterations):
        return iterations

    def best(self):
        return self.found


@hookimpl
def routeloom_components(register):
    for component in (Dial, Plain, Fine):
        register(component)


def recipe(**values):
    return {"algorithm": {"name": "dial", **values}}


def here():
    """Plugins that no other process can load, which keeps the runs in this one and saves starting workers."""

    class Local:
        @hookimpl
        def routeloom_compiling(self):
            pass

    return [__file__, Local()]
