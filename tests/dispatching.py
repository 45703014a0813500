"""A made-up town with a day's orders, and a client for the dispatcher's endpoints."""

import re
import time

import httpx
import numpy as np
from attrs import frozen

from routeloom.core import Candidate, Geocoder, InputError, Match, Profile, Roads

STREETS = {"North Road": (1, 0), "East Road": (0, 1), "South Road": (-1, 0)}
DEPOT = "50.0, 8.0"
ORDERS = """Customer,Address,Phone,Kratten,Window
Bakery,1 North Road,+44 113 496 0001,3,08:00-08:30
Butcher,2 North Road,+44 113 496 0002,3,
<img src=x>,3 North Road,,3,
Cafe,1 East Road,+44 113 496 0004,3,
Clinic,2 East Road,+44 113 496 0005,3,
Dairy,3 Road,+44 113 496 0006,3,
Florist,Behind the mill,+44 113 496 0007,1,
"""


def house(number, street):
    north, east = STREETS[street]
    return Candidate(f"{number} {street}", lat=50 + north * number / 100, lon=8 + east * number / 100)


@frozen
class Directory(Geocoder):
    name = "directory"

    def locate(self, addresses, progress):
        def match(address):
            parts = re.fullmatch(r"(\d+) (.*)", address)
            found = tuple(house(int(parts[1]), street) for street in STREETS if parts and parts[2] in street)
            return Match(found) if len(found) == 1 else Match(found, "unsure", "no one street has that name")

        return [match(address) for address in addresses]


@frozen
class Town(Roads):
    """A grid of streets, on which 0.01 degrees are 1 km and 2 minutes."""

    name = "town"

    def geocoder(self):
        return Directory()

    def measure(self, places, progress):
        if places[0].lat is None:
            raise InputError("the town needs lat and lon.")
        points = np.array([(place.lat, place.lon) for place in places])
        km = 100 * np.abs(points[:, None] - points).sum(axis=2)
        return Profile(distance=km, duration=2 * km)

    def shapes(self, legs):
        return [[(start.lon, end.lat)] for start, end in legs]


class Day:
    """One day on a server. `view` is what the page would be showing."""

    def __init__(self, api, view):
        self.api, self.view, self.path = api, view, f"{api.address}page/days/{view['id']}"

    @classmethod
    def uploaded(cls, api, content, name="monday.csv"):
        response = api.post(f"{api.address}page/days", files={"file": (name, content)})
        return cls(api, response.raise_for_status().json())

    @classmethod
    def of(cls, api, problem):
        key = api.post("problems", json=problem).raise_for_status().json()["id"]
        return cls(api, api.post(f"{api.address}page/days", json={"problem": key}).raise_for_status().json())

    def get(self, rest=""):
        return self.api.get(self.path + rest).raise_for_status()

    def set_up(self, **changes):
        reading = self.api.post(f"{self.path}/setup").raise_for_status().json()
        if changes:
            response = self.api.post(f"{self.path}/setup", json={"setup": reading["setup"] | changes})
            reading = response.raise_for_status().json()
        return reading

    def finish(self):
        self.view = self.api.post(f"{self.path}/setup/finish").raise_for_status().json()
        return self

    @property
    def ids(self):
        return [stop["id"] for stop in self.get("/problem").json()["stops"]]

    @property
    def routes(self):
        ids, routes = self.ids, self.view["plan"]["routes"]
        return {route["name"]: [ids[stop] for stop in route["stops"]] for route in routes}

    @property
    def faults(self):
        return [*self.view["faults"], *(fault for lane in self.view["lanes"] for fault in lane["faults"])]

    def send(self, edit, **values) -> httpx.Response:
        """Stops and lanes may be given by name."""
        if isinstance(values.get("stop"), str):
            values["stop"] = self.ids.index(values["stop"])
        if isinstance(values.get("lane"), str):
            values["lane"] = next(lane["key"] for lane in self.view["lanes"] if lane["name"] == values["lane"])
        response = self.api.post(f"{self.path}/edits", json={"revision": self.view["revision"], "edit": edit, **values})
        if response.is_success and not values.get("trial"):
            self.view = response.json()
        return response

    def edit(self, edit, **values):
        response = self.send(edit, **values)
        assert response.is_success, response.text
        return response.json()

    def refusal(self, edit, **values):
        response = self.send(edit, **values)
        assert response.status_code in (400, 409), response.text
        return response.json()["faults"][0]

    def lay_out(self, **routes):
        for lane, stops in routes.items():
            for stop in stops:
                self.edit("move", stop=stop, lane=lane.replace("_", " "), before=1000)
        return self

    def optimise(self, **wishes):
        request = {"revision": self.view["revision"], "iteration_limit": 300, "threads": 1, **wishes}
        self.api.post(f"{self.path}/optimise", json=request).raise_for_status()
        deadline = time.monotonic() + 300
        while (work := self.get("/progress").json()["work"])["active"]:
            assert time.monotonic() < deadline
            time.sleep(0.02)
        assert work["faults"] == []
        self.view = self.get().json()
        return self
