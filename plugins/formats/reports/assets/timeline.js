
// Timelines: a row per route, and within one route a row per stop.
Object.assign(Routeloom, (() => {
  "use strict";
  const { html, svg, put, swatch, tooltip, ticks, visits, pauses, halts, hardWindows, visitLines, pauseLines, number, time } = Routeloom;
  // Tracks are drawn this wide and stretched to fit, so they need no redrawing for print.
  const WIDTH = 1000;
  const WINDOW_LANES = 4;

  const lowest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
  const highest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
  const bounded = ([opens, closes]) => opens != null || closes != null;
  const windowsOf = (stop) => [...hardWindows(stop), stop.soft].filter(bounded);

  /** The axis of some routes: time, or distance driven where time plays no part. */
  function axisOf(units, routes, tickCount) {
    let low = units.timed ? lowest(routes.map((route) => route.start)) : 0;
    let high = highest(routes.map((route) => (units.timed ? route.end : route.distance)));
    const margin = 0.03 * (high - low) || 1;
    const marks = ticks(low, high + margin / 2, tickCount, units.timed && units.clock);
    [low, high] = [low - margin, high + margin];
    const x = (value) => Math.max(0, Math.min(WIDTH, (WIDTH * (value - low)) / (high - low)));
    const label = (value) => (units.timed ? time(units, value) : `${number(value)} ${units.distance}`);
    return {
      along: (route) => (units.timed ? x : (value) => x((value * route.distance) / (route.end || 1))),
      grid: (height) => svg("path", { class: "grid", d: marks.map((mark) => `M${x(mark)} 0v${height}`).join("") }),
      labels: () =>
        html("div", { class: "axis" }, marks.map((mark) => html("span", { style: { left: `${x(mark) / 10}%` } }, label(mark)))),
    };
  }

  function box(x, from, to, top, height, least = 0) {
    const left = x(from ?? -Infinity);
    const width = Math.max(least, x(to ?? Infinity) - left);
    return `M${left.toFixed(1)} ${top}h${width.toFixed(1)}v${height}h${-width.toFixed(1)}z`;
  }

  const shapes = (kind, boxes) => boxes.length > 0 && svg("path", { class: kind, d: boxes.join("") });

  function track(route, height, ...children) {
    const frame = { viewBox: `0 0 ${WIDTH} ${height}`, preserveAspectRatio: "none", "aria-hidden": "true" };
    return svg("svg", { class: "track", ...frame, style: { height: `${height}px`, color: route.colour } }, children);
  }

  /** Waiting, service and lateness of some visits, centred on `middle`. */
  function activity(x, calls, middle, least) {
    const service = (call) => box(x, call.start, call.leaves, middle - 6, 12, least);
    return [
      shapes("waiting", calls.filter((call) => call.waiting).map((call) => box(x, call.arrival, call.start, middle - 3, 6))),
      shapes(calls.some((call) => call.leaves > call.start) ? "service" : "service brief", calls.filter((call) => !call.late).map(service)),
      shapes("late", calls.filter((call) => call.late).map(service)),
    ];
  }

  /** Reloads and breaks, likewise. A break covers the waiting or driving that it falls in. */
  function interruptions(x, all, middle, least) {
    const [reloads, breaks] = ["reload", "break"].map((kind) => all.filter((pause) => pause.kind === kind));
    return [
      shapes("waiting", reloads.filter((it) => it.start > it.arrival).map((it) => box(x, it.arrival, it.start, middle - 3, 6))),
      shapes("loading", reloads.map((it) => box(x, it.start, it.leaves, middle - 8, 16, least))),
      shapes("rest", breaks.map((it) => box(x, it.start, it.leaves, middle - 5, 10, least))),
    ];
  }

  function routeTrack(problem, route, axis, windows) {
    const x = axis.along(route);
    const calls = visits(problem, route);
    const height = windows ? 32 : 22;
    const all = halts(problem, route);
    const lanes = (chosen) =>
      calls.flatMap(({ stop, order }) =>
        chosen(stop).filter(bounded).map((window) => box(x, ...window, 19 + 3 * ((order - 1) % WINDOW_LANES), 1.5, 2)),
      );
    const focus = svg("path", { class: "window" });
    const drawn = track(
      route, height, axis.grid(height), focus,
      shapes("driving", [box(x, route.departure, route.end, 10, 2)]),
      route.departure > route.start && shapes("loading", [box(x, route.start, route.departure, 7, 8)]),
      route.overtime > 0 && shapes("late", [box(x, route.end - route.overtime, route.end, 9.5, 3)]),
      shapes("lanes", lanes(hardWindows)),
      shapes("lanes soft", lanes((stop) => [stop.soft])),
      activity(x, calls, 11, 3),
      interruptions(x, all, 11, 3),
    );
    const point = (event, call) => {
      const shown = call?.stop ? windowsOf(call.stop) : [];
      focus.setAttribute("d", shown.map(([opens, closes]) => box(x, opens, closes, 0, height)).join(""));
      tooltip(event, call && (call.stop ? visitLines(problem.units, route, call) : pauseLines(problem, route, call)));
    };
    drawn.addEventListener("pointermove", (event) => {
      const { left, width } = drawn.getBoundingClientRect();
      const at = (WIDTH * (event.clientX - left)) / width;
      const gaps = all.map((call) => Math.max(x(call.arrival ?? call.start) - at, at - x(call.leaves), 0));
      point(event, lowest(gaps) < 15 ? all[gaps.indexOf(lowest(gaps))] : null);
    });
    drawn.addEventListener("pointerleave", (event) => point(event, null));
    return drawn;
  }

  /** A bar per load dimension, filled to its share of `full`. */
  function loadBars(units, load, capacity, colour, full = capacity) {
    return units.loads.map((name, k) => {
      const share = full?.[k] ? Math.min(1, Math.max(0, load[k] / full[k])) : 0;
      const text = `${number(load[k])}${capacity ? ` / ${number(capacity[k])}` : ""} ${name}`;
      const bar = html("i", { style: { width: `${100 * share}%`, background: colour } });
      return html("div", { class: "load", title: text }, bar, html("span", {}, text));
    });
  }

  function legend(problem, routes) {
    if (!problem.units.timed) return null;
    const calls = routes.flatMap((route) => visits(problem, route));
    const keys = [
      ["driving", "Driving", true],
      ["loading", "Loading", routes.some((route) => route.departure > route.start || pauses(route, "reload").length)],
      ["service", "Service", true],
      ["waiting", "Waiting", calls.some((call) => call.waiting)],
      ["rest", "Break", routes.some((route) => pauses(route, "break").length)],
      ["late", "Late", calls.some((call) => call.late) || routes.some((route) => route.overtime)],
      ["lanes", "Windows", calls.some(({ stop }) => windowsOf(stop).length)],
    ];
    const key = ([kind, label, used]) => used && html("span", {}, html("i", { class: kind }), label);
    return html("div", { class: "legend" }, keys.map(key));
  }

  /** All routes on one axis. A row is a button that calls `onSelect` with its index, or null to let go. */
  function drawTimeline(container, problem, plan, { selected = null, onSelect, tickCount = 9 }) {
    const { units } = problem;
    if (!plan.routes.length) return put(container);
    const axis = axisOf(units, plan.routes, tickCount);
    const windows = problem.stops.some((stop) => windowsOf(stop).length);
    const rows = plan.routes.map((route, index) => {
      const onclick = ({ currentTarget }) => onSelect(currentTarget.getAttribute("aria-pressed") === "true" ? null : index);
      return html(
        "button",
        { type: "button", class: "lane", "aria-pressed": String(index === selected), "data-route": index, onclick },
        html("span", { class: "name", title: route.name }, swatch(route.colour), html("span", {}, route.name)),
        routeTrack(problem, route, axis, windows),
        html("span", {}, loadBars(units, route.load, route.capacity, route.colour)),
      );
    });
    const head = html("div", { class: "lane head" }, html("span"), axis.labels(), html("span", {}, units.loads.length > 0 && "Load"));
    const kind = units.loads.length ? "timeline" : "timeline unloaded";
    return put(container, legend(problem, plan.routes), html("div", { class: kind }, head, rows));
  }

  /** One route's timeline as table cells: the axis, each visit's windows, waiting and service, each reload and break. */
  function visitTracks(problem, route, tickCount = 3) {
    const axis = axisOf(problem.units, [route], tickCount);
    const x = axis.along(route);
    const drawn = { visit: [], reload: [], break: [] };
    let left = route.departure;
    for (const halt of halts(problem, route)) {
      const driving = shapes("driving", [box(x, Math.min(left, halt.arrival ?? halt.start), halt.arrival ?? halt.start, 8, 2)]);
      const parts = halt.stop
        ? [
            windowsOf(halt.stop).map(([opens, closes]) => shapes("window", [box(x, opens, closes, 1, 16, 4)])),
            driving,
            halt.late > 0 && shapes("late", [box(x, halt.stop.soft[1], halt.start, 7.5, 3)]),
            activity(x, [halt], 9, 10),
          ]
        : [driving, interruptions(x, [halt], 9, 10)];
      drawn[halt.kind].push(track(route, 18, axis.grid(18), parts));
      left = halt.leaves;
    }
    return { axis: axis.labels(), tracks: drawn.visit, reloadTracks: drawn.reload, breakTracks: drawn.break };
  }

  return { drawTimeline, visitTracks, loadBars, lowest, highest };
})());
