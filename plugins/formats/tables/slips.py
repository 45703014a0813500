"""Warnings about values that are allowed, but look like slips."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ....core import Place, Problem, suggestion
from .findings import Findings
from .grid import brief

KM_PER_DEGREE = 111.2
FAR_KM = 300
FAR_TIMES_USUAL = 15
# A nearer place is doubted too, if few are as far out.
LONELY_KM, LONELY_TIMES_USUAL, LONELY_SHARE = 40, 12, 0.1
MIRRORED_KM = 10
PLANE_TIMES_USUAL = 50
SAMPLED_PLACES = 200
Floats = NDArray[np.float64]


def warn_of_slips(problem: Problem, where: Callable[[int], str], findings: Findings) -> None:
    """`where` names the row of a place, by its position among the depots and then the stops."""
    places = (*problem.depots, *problem.stops)
    if problem.geographic:
        _check_degrees(np.array([(place.lat, place.lon) for place in places]), where, findings)
    elif places[0].x is not None and problem.uses_metric and _like_degrees(np.array([(p.x, p.y) for p in places])):
        cause = "x and y look like degrees, but are read as points in a plane. If they are, title them lon and lat."
        findings.doubt("plane", where(len(places) - 1), cause)
    elif places[0].x is not None and problem.uses_metric:
        _check_plane(np.array([(place.x, place.y) for place in places]), where, findings)
    _check_skills(problem, where, findings)
    _check_periods([stop.period for stop in problem.stops], lambda stop: where(len(problem.depots) + stop), findings)


def warn_of_matrix_slips(matrix: Floats, measure: str, places: Sequence[Place], title: str, findings: Findings) -> None:
    """Compare a matrix with the straight lines between its places, to catch wrong units and a wrong order."""
    if places[0].lat is None:
        return
    sample = np.unique(np.linspace(0, len(places) - 1, SAMPLED_PLACES).astype(int))
    points = np.array([(places[at].lat, places[at].lon) for at in sample])
    straight, given = np.array([_km(points, point) for point in points]), matrix[np.ix_(sample, sample)]
    usable = (straight > 0.1) & np.isfinite(given)
    if not usable.any():
        return
    straight, given = straight[usable], given[usable]
    ratio = float(np.median(given / straight))
    if ratio > (100 if measure == "distance" else 25):
        unit, other, short = ("km", "metres", "m") if measure == "distance" else ("minutes", "seconds", "s")
        cause = f"read as {unit}, a straight km takes {ratio:,.0f}. If these are {other}, set {measure}_unit={short}."
        findings.doubt(f"unit {measure}", title, cause)
    if len(sample) >= 8 and straight.std() > 0 and given.std() > 0 and np.corrcoef(straight, given)[0, 1] < 0.5:
        cause = "places that lie close together are not close in this matrix. Are its rows in the places' order?"
        findings.doubt(f"order {measure}", title, cause)


def _km(points: Floats, centre: Floats) -> Floats:
    north, east = points[:, 0] - centre[0], (points[:, 1] - centre[1] + 180) % 360 - 180
    distances: Floats = np.hypot(north, east * np.cos(np.radians(centre[0]))) * KM_PER_DEGREE
    return distances


def _check_degrees(points: Floats, where: Callable[[int], str], findings: Findings) -> None:
    unset = ~points.any(axis=1)
    for place in np.flatnonzero(unset):
        findings.doubt("zero", where(int(place)), "lies at 0, 0, in the Atlantic. Was its address not found?")
    if unset.all():
        return
    # A median that is one of the values, so that two towns far apart do not put the centre between them.
    centre = np.quantile(points[~unset], 0.5, axis=0, method="lower")
    away, if_swapped = _km(points, centre), _km(points[:, ::-1], centre)
    usual = float(np.quantile(away[~unset], 0.5, method="lower"))
    far = max(FAR_KM, FAR_TIMES_USUAL * usual)
    if_mirrored = [_km(points * signs, centre) for signs in ((-1, 1), (1, -1))]
    doubted = (away > far) & ~unset
    if (~unset).sum() > 2:
        outside = (away > LONELY_TIMES_USUAL * usual) & ~unset
        mirrored = (away > MIRRORED_KM) & (np.minimum(*if_mirrored) < away / 4)
        lonely = outside & ((away > LONELY_KM) | mirrored)
        doubted |= lonely & (lonely.sum() <= max(2, LONELY_SHARE * len(points)))
    for place in np.flatnonzero(doubted):
        near, hint = min(far, away[place] / 4), "Check its lat and lon."
        if if_swapped[place] < near:
            hint = "Its lat and lon seem to be swapped."
        for axis, distances in zip(("lat", "lon"), if_mirrored, strict=True):
            hint += f" Its {axis} may have the wrong sign." * bool(distances[place] < near)
        findings.doubt("far", where(int(place)), f"lies {away[place]:,.0f} km from most other places. {hint}")
    if _deserted(*centre) and abs(centre[1]) < 90 and not _deserted(*centre[::-1]):
        cause = f"the places lie around lat {centre[0]:.2f}, lon {centre[1]:.2f}, in open sea or polar ice."
        findings.doubt("swapped", where(int(away.argmin())), f"{cause} Their lat and lon seem to be swapped.")


def _check_plane(points: Floats, where: Callable[[int], str], findings: Findings) -> None:
    away = np.hypot(*(points - np.median(points, axis=0)).T)
    usual = float(np.median(away))
    lonely = np.flatnonzero(away > PLANE_TIMES_USUAL * usual)
    for place in lonely if usual and len(lonely) <= max(2, LONELY_SHARE * len(points)) else ():
        cause = f"lies {away[place] / usual:,.0f} times as far out as most other places. Check its x and y."
        findings.doubt("far", where(int(place)), cause)


def _deserted(lat: float, lon: float) -> bool:
    """The empty regions where swapped coordinates of the eastern Americas, India and western Europe land."""
    seychelles = -5 < lat < -3.6 and 55.1 < lon < 56
    off_east_africa = -11 < lat < 11 and max(41, 44.4 + 0.85 * lat) < lon < 70 and not seychelles
    return lat < -56 or lat > 72 or off_east_africa


def _like_degrees(points: Floats) -> bool:
    size, spread = np.abs(points).max(axis=0), np.ptp(points, axis=0).max()
    return bool(size.max() > 5 and size.max() <= 180 and size.min() <= 90 and 0 < spread < 1)


def _check_skills(problem: Problem, where: Callable[[int], str], findings: Findings) -> None:
    known = {skill for vehicle in problem.vehicles for skill in vehicle.skills}
    told = set(known)
    for place, stop in enumerate(problem.stops, len(problem.depots)):
        for skill in stop.skills:
            if skill not in told and len(told) < len(known) + 100:
                told.add(skill)
                findings.doubt(
                    "skill", where(place), f'no vehicle has the skill "{brief(skill)}".{suggestion(skill, known)}'
                )


def _check_periods(periods: Sequence[str | None], where: Callable[[int], str], findings: Findings) -> None:
    for stop, period in enumerate(periods if any(periods) else ()):
        if period is None:
            findings.doubt("no period", where(stop), "has no period, so it is planned apart from those that do.")
