import json
import socket

import pytest

import routeloom
from routeloom.web import server
from routeloom.web.limits import Limits

TOKEN = "a-token-of-some-length"


def test_only_local_hosts_and_the_own_origin_are_answered(api):
    own = api.address.rstrip("/")
    allowed = [{}, {"Host": "localhost:9"}, {"Host": "[::1]:9"}, {"Origin": own, "Sec-Fetch-Site": "same-origin"}]
    refused = [
        {"Host": "other.test"},
        {"Host": "localhost.other.test"},
        {"Origin": "http://other.test"},
        {"Origin": "http://127.0.0.1:9"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ]
    statuses = [api.post("problems/random", headers=headers).status_code for headers in allowed + refused]
    assert statuses == [201] * len(allowed) + [403] * len(refused)
    assert api.get(api.address, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 200


def test_a_token_is_demanded_everywhere(start):
    api = start(token=TOKEN)
    for path in ("", "?token=wrong", "?token=é", "static/main.js", "api/v1/runs", f"api/v1/runs?token={TOKEN}"):
        assert api.get(api.address + path, headers={"Authorization": "Bearer wrong"}).status_code == 401
    bearer = {"Authorization": f"Bearer {TOKEN}"}
    assert api.get("runs", headers=bearer | {"Host": "office.test"}).status_code == 200
    assert api.get("runs", headers=bearer | {"Origin": "http://other.test"}).status_code == 403
    assert str(api.get(f"{api.address}?token={TOKEN}", follow_redirects=True).raise_for_status().url) == api.address
    assert api.get("runs").status_code == 200


def test_other_addresses_get_a_token():
    assert server.token_for("127.0.0.1", None) is None
    assert server.token_for("127.0.0.1", TOKEN) == TOKEN
    assert all(len(server.token_for(host, given)) >= 32 for host in ("0.0.0.0", "::", "") for given in (None, ""))
    with pytest.raises(routeloom.InputError, match="at least 16"):
        server.token_for("0.0.0.0", "short")


def test_a_port_in_use_is_refused_or_avoided(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(routeloom.InputError, match=f"port {port} is in use"):
            server.listen("127.0.0.1", port)
        monkeypatch.setattr(server, "USUAL_PORT", port)
        with server.listen("127.0.0.1", None) as other:
            assert other.getsockname()[1] != port


def test_uploads_are_bounded_whether_or_not_they_state_their_size(start):
    api = start(limits=Limits(request_bytes=1000, files=2))
    for content in (b"x" * 1001, iter([b"x" * 600] * 2)):
        response = api.post("problems", content=content)
        assert (response.status_code, "larger than the limit" in response.text) == (413, True)
    assert "Too many files" in api.post("problems", files=[("file", (name, b"")) for name in "abc"]).text


def test_a_request_names_no_path_address_or_code(api, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem = api.problem()
    (tmp_path / "day.json").write_bytes(api.get(f"problems/{problem}/problem.json").content)
    (tmp_path / "mine.py").write_text("open('ran', 'w').close()")
    for name in ("mine", "mine.toml"):
        (tmp_path / name).write_text('algorithm = "lns"')

    refusals = [api.post("runs", json={"problem": problem, "recipe": name}) for name in ("mine", "mine.toml")]
    refusals.append(api.post("runs", json={"problem": problem, "plugins": ["mine.py"]}))
    refusals += [api.post("problems", content=body) for body in ("day.json", json.dumps("day.json"))]
    options = {"plugins": "mine.py", "roads": "matrix", "osrm": api.address, "distances": "day.json"}
    day = (tmp_path / "day.json").read_bytes()
    refusals += [api.post("problems", params={key: value}, content=day) for key, value in options.items()]
    run = api.until(api.submit(problem, iteration_limit=1))["id"]
    refusals.append(api.get(f"runs/{run}/plan.html", params={"tiles": "osm"}))
    assert [response.status_code for response in refusals] == [400] * len(refusals)
    assert not (tmp_path / "ran").exists()
    assert api.get(f"{api.address}static/..%2Fapp.py").status_code == 404
