import json

import pytest

import routeloom
from routeloom import Depot, InputError, Problem, Stop, Vehicle
from routeloom.core import RouteloomWarning, check, read_described, read_plan

pytestmark = pytest.mark.filterwarnings("ignore:the steps of|for vehicles? .* a matrix of costs")


def as_bytes(document):
    return json.dumps(document).encode()


def test_a_request_is_recognised_and_its_twin_vehicles_merged(day):
    for source in (day, as_bytes(day), json.dumps(day).encode("utf-16")):
        reading = read_described(source)
        assert reading.reader == "vroom"
        assert [(vehicle.id, vehicle.count) for vehicle in reading.problem.vehicles] == [("7", 2)]
    assert [stop.id for stop in reading.problem.stops] == ["job 1", "job 2", "pickup 1", "delivery 1"]
    assert read_described(routeloom.render(reading.problem, ".json")).reader == "json"


@pytest.mark.parametrize("seed", range(16))
def test_a_request_survives_our_formats_and_its_plan_is_priced_as_vroom_would(trial, ask, seed):
    requests, differences = trial("requests"), trial("judging").differences
    request = requests.random_request(seed, 10, 30)
    problem = routeloom.read(routeloom.render(routeloom.read(as_bytes(request)), ".json"))
    plan = routeloom.solve(problem, iterations=300, threads=1)
    reply, again = (json.loads(routeloom.render(item, ".vroom")) for item in (plan, problem))
    judged = ask(requests.with_routes(request, reply), plan_mode=True)
    assert judged["summary"]["violations"] == []
    assert judged["summary"]["cost"] == reply["summary"]["cost"] == pytest.approx(plan.cost, rel=1e-3)
    assert check(problem, read_plan(as_bytes(reply), problem)).cost == pytest.approx(plan.cost)

    shuffled = requests.with_shuffled_routes(request, seed)
    steps = {vehicle["id"]: vehicle["steps"] for vehicle in shuffled["vehicles"]}
    again["vehicles"] = [
        each | {"steps": steps[each["id"]]} for each in sorted(again["vehicles"], key=lambda v: v["id"])
    ]
    assert list(differences(ask(again, plan_mode=True), ask(shuffled, plan_mode=True))) == []


def test_steps_are_a_plan_to_start_from(day):
    day["vehicles"][1]["steps"] = [{"type": "start"}, {"type": "job", "id": 1}]
    with pytest.warns(RouteloomWarning, match='steps of vehicle "8"'):
        problem = routeloom.read(day)
    assert [(route.vehicle, route.stops) for route in read_plan(day, problem)] == [("7", ("job 1",))]


def test_a_request_without_matrices_takes_roads_from_the_caller(tmp_path):
    request = {"vehicles": [{"id": 1, "start": [2, 48]}], "jobs": [{"id": 1, "location": [2.1, 48], "service": 600}]}
    with pytest.raises(InputError, match="has no matrices"):
        routeloom.read(request)
    (tmp_path / "minutes.csv").write_text(",depot 1,job 1\ndepot 1,0,5\njob 1,5,0\n")
    problem = routeloom.read(request, roads={"name": "matrix", "duration": str(tmp_path / "minutes.csv")})
    plan = routeloom.solve(problem, iterations=10, threads=1)
    assert (plan.cost, plan.routes[0].end - plan.routes[0].start) == (300, 15)


def test_any_problem_is_written_unless_vroom_cannot_be_told_it(ask):
    def problem(**keys):
        stops = [Stop("bakery", **{"x": 30, "y": 40, "demand": 2, "skills": ["cold"]} | keys)]
        return Problem(
            depots=[Depot("yard", x=0, y=0)], vehicles=[Vehicle("van", capacity=5, skills=["cold"])], stops=stops
        )

    [route] = ask(routeloom.render(problem(), ".vroom"))["routes"]
    assert (route["description"], route["cost"], route["steps"][1]["description"]) == ("van", 100, "bakery")
    with pytest.warns(RouteloomWarning, match="rounded: durations, distances"):
        routeloom.render(problem(x=31), ".vroom")
    with pytest.raises(InputError, match='no "skip_cost", which is given for stop "bakery"'):
        routeloom.render(problem(skip_cost=3), ".vroom")


def test_the_shared_requests_are_answered(shared, ask):
    for file in sorted((shared / "cases/vroom").glob("*.json")):
        assert ask(file.read_bytes(), limit=0.1)["routes"], file.name
        assert read_described(file).reader == "vroom"
