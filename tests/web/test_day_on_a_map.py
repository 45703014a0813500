import atlas
import pytest
from dispatching import Day

from routeloom.core import Roads, registry_with

pytest.importorskip("osrm")


def test_addresses_and_a_late_order_on_a_map_file(start, tmp_path):
    roads = registry_with().build(Roads, {"name": "map", "file": str(atlas.riverton(tmp_path))})
    day = Day.uploaded(api := start(roads=roads), "name,address\nA,3 West Street\nB,1 Mill Lane\n")
    [doubt] = day.set_up(depot="1 West Street")["doubts"]
    nearer = min(doubt["candidates"], key=lambda candidate: candidate["lon"])
    day.set_up(places={doubt["address"]: [nearer["lat"], nearer["lon"]]})
    [house] = api.get(f"{api.address}page/address", params={"text": "east st 9"}).json()["candidates"]
    day.finish().edit("amend", id="Late", values={"lat": house["lat"], "lon": house["lon"]})
    [route] = day.lay_out(Van_1=["Late"]).view["plan"]["routes"]
    # Both ways over the bridge: 900 m north, 1,000 m east and 100 m south.
    assert route["distance"] == pytest.approx(4, abs=0.05)
    assert len(route["legs"]) == 2
