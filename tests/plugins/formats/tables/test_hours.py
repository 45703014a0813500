"""Windows, shifts and lengths of time, as people type them."""

import pytest

import routeloom


def hours(*ends):
    return tuple(None if end is None else end * 60 for end in ends)


def table(title, *cells):
    rows = (f"s{row},48.8{row},2.3{row},{cell}" for row, cell in enumerate(cells))
    return "\n".join([f"id,lat,lon,{title}", *rows])


@pytest.mark.parametrize(
    ("typed", "opens", "closes"),
    [
        *(("3:00-5:30 PM", 15, 17.5), ("03:00 - 05:00 pm", 15, 17), ("11-1pm", 11, 13), ("12-2 p.m.", 12, 14)),
        *(("8-6pm", 8, 18), ("9-12pm", 9, 12), ("7-9 AM", 7, 9), ("9am-5", 9, 17), ("1pm-3", 13, 15), ("9a-5p", 9, 17)),
        *(("08:00-9:00 PM", 8, 21), ("10-14", 10, 14), ("8.30-12.15", 8.5, 12.25), ("0830-1200", 8.5, 12)),
        *(("9-12:30", 9, 12.5), ("9-12h", 9, 12), ("9 bis 12 Uhr", 9, 12), ("de 9h à 12h30", 9, 12.5)),
        *(("between 10 and 11", 10, 11), ("From 9am to noon", 9, 12), ("Morning (8-11)", 8, 11), ("9\u201311", 9, 11)),
        *(("before 11:30", None, 11.5), ("by 5pm", None, 17), ("until noon", None, 12), ("<10:00", None, 10)),
        *(("up to 14:00", None, 14), ("no later than 15", None, 15), ("before midnight", None, 24)),
        *(("after 2 pm", 14, None), ("from 13:00", 13, None), ("14:00 onwards", 14, None), ("not before 9", 9, None)),
        *(
            ("Anytime", None, None),
            ("all day", None, None),
            ("-", None, None),
            ("24h", None, None),
            ("N/A", None, None),
        ),
        *(("morning", None, 12), ("PM", 12, None), ("21:00-02:30", 21, 26.5), ("10-2am", 22, 26), ("22-6", 22, 30)),
        *(("08:00-00:00", 8, 24), ("6pm-12am", 18, 24), ("2025-05-06 08:00-10:00", 8, 10), ("480-610", 8, 610 / 60)),
        ("2025-05-06 23:00 - 2025-05-07 01:00", 23, 25),
    ],
)
def test_windows_in_one_cell(lone, typed, opens, closes):
    problem, warnings = lone(table("window", typed), depot_window="0:00-")
    assert problem.stops[0].window == pytest.approx(hours(opens, closes))
    assert warnings == []


@pytest.mark.parametrize(
    ("typed", "opens", "closes"),
    [
        ("2:00,4:00 PM", 14, 16),
        ("9,13", 9, 13),
        ("0900,1330", 9, 13.5),
        ("23:00,01:00", 23, 25),
        ("any,by 4pm", None, 16),
    ],
)
def test_windows_in_two_cells(lone, typed, opens, closes):
    assert lone(table("from,to", typed))[0].stops[0].window == hours(opens, closes)


@pytest.mark.parametrize(
    ("typed", "opens", "closes"), [("9-5", 9, 17), ("11:30-1:00", 11.5, 13), ("06:00-02:00", 6, 26)]
)
def test_a_guessed_half_of_the_day_is_told(lone, typed, opens, closes):
    problem, warnings = lone(table("window", typed))
    assert problem.stops[0].window == hours(opens, closes)
    assert "row 2 (s0): the window was read as" in warnings[0]


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ("17:00-09:00", "closes at 09:00, before it opens at 17:00"),
        ("15-13", "closes at 13:00, before it opens at 15:00"),
        ("9-12 / 17:00-14:00", "closes at 14:00, before it opens at 17:00"),
        ("asap", "expected one span"),
        ("8.5-12", "may be a time of day or a number of minutes"),
    ],
)
def test_unclear_windows_are_refused(lone, faults, typed, fault):
    assert fault in faults(lone, table("window", typed))[0]


def test_hours_in_a_span_stay_hours_beside_minutes(lone):
    assert [stop.window for stop in lone(table("window", "9-12", "490-610"))[0].stops] == [(540, 720), (490, 610)]


def test_numbers_in_a_plane_stay_numbers(folder):
    assert folder(stops="id,x,y,window\na,1,1,9-12")[0].stops[0].window == (9, 12)


@pytest.mark.parametrize("options", [{"shift": "21:00-05:00"}, {"shift": "9pm-5am"}, {"depot_window": "21-5"}])
def test_the_small_hours_of_a_night_shift_are_on_the_next_day(lone, options):
    typed = ("21:30-23:00", "01:00-02:00", "before 03:00", "after 04:00", "23:30-00:30", "20:00-22:00", "00:00-23:59")
    problem, warnings = lone(table("window", *typed), **options)
    wanted = [(21.5, 23), (25, 26), (None, 27), (28, None), (23.5, 24.5), (20, 22), (0, 29)]
    assert [stop.window for stop in problem.stops] == [hours(*window) for window in wanted]
    assert warnings == []


def test_a_day_fleet_keeps_the_morning_beside_a_night_fleet(folder):
    problem, _ = folder(
        stops="id,x,y,window\na,1,1,05:00-07:00\nb,1,1,01:00-02:00",
        vehicles="id,shift,soft_end,late_cost\nday,06:00-14:00,13:00,1\nnight,22:00-06:00,05:00,1",
    )
    assert [stop.window for stop in problem.stops] == [hours(5, 7), hours(25, 26)]
    assert [vehicle.soft_end for vehicle in problem.vehicles] == list(hours(13, 29))


def test_a_written_problem_keeps_a_window_before_its_night_shift(lone, heard):
    problem, _ = lone(table("window", "30 min-90 min"), shift="22:00-06:00")
    assert problem.stops[0].window == (30, 90)
    assert heard(routeloom.render(problem, ".xlsx"), name="day.xlsx")[0] == problem


@pytest.mark.parametrize(
    ("title", "typed", "minutes"),
    [
        ("service", "2m30s", 2.5),
        ("service", "1 hour 15 minutes", 75),
        ("service", "PT10M", 10),
        ("Service (mm:ss)", "2:30", 2.5),
    ],
)
def test_lengths_of_time(lone, title, typed, minutes):
    problem, warnings = lone(table(title, typed), shift="8-17")
    assert (problem.stops[0].service, warnings) == (minutes, [])


@pytest.mark.parametrize(
    ("title", "typed", "options", "doubt"),
    [
        ("window", ("8:00-10:00", "2:00-4:00"), {}, "row 3 (s1): its window, 02:00 to 04:00, is at night"),
        ("window", ("after 2",), {"shift": "8-18"}, "its window, from 02:00, is at night"),
        ("window", ("2:00-4:00",), {}, "its window, 02:00 to 04:00, is at night"),
        ("window", ("3-5",), {"shift": "8-18"}, "row 2 (s0): its window, 03:00 to 05:00, is at night"),
        ("window", ("8:00-10:00", "19:00-08:00"), {}, "row 3 (s1): its window, 19:00 to 08:00, runs through the night"),
        ("window", ("22:00-23:00", "01:00-02:00"), {}, "If they make one night, give a shift"),
        ("service", ("1:30",), {"shift": "8-18"}, "hours and minutes, which makes 90 minutes"),
        ("service", ("300",), {"shift": "8-18"}, "which makes 5 hours"),
        ("service", ("5",), {}, "routes may start at midnight"),
        ("window", ("before 10:00", "14:00-15:00"), {}, "routes may start at midnight"),
    ],
)
def test_implausible_hours_are_warned_of(lone, title, typed, options, doubt):
    (warning,) = lone(table(title, *typed), **options)[1]
    assert doubt in warning


def test_a_bakers_round_is_no_slip(lone):
    assert lone(table("window", "04:00-06:00", "08:00-09:00"), shift="03:00-11:00")[1] == []
