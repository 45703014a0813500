// The routes side by side on one axis, with a block for each stop that can be dragged.
import { callsOf, standing } from "./day-list.js";
import { store } from "./day-store.js";

const { html, put, swatch, tooltip, ticks, hardWindows, visitLines, pauseLines, time, lowest, highest } = Routeloom;
// The least room, in pixels.
const [LABEL_WIDTH, STOP_WIDTH, TICK_WIDTH] = [100, 22, 60];
let stretch = () => ({});

export function drawStrips(container, selected, actions) {
  const { day, problem } = store;
  const { units } = problem;
  const { routes } = day.plan;
  if (!routes.length) return put(container);
  const [first, last] = [lowest(routes.map((route) => route.start)), highest(routes.map((route) => route.end))];
  const margin = 0.025 * (last - first) || 1;
  const share = (value) => Math.max(0, Math.min(100, (100 * (value - first + margin)) / (last - first + 2 * margin)));
  stretch = (from, to) => ({ left: `${share(from)}%`, width: `${share(to) - share(from)}%` });
  const bar = (kind, from, to, attributes, ...content) => html("i", { class: kind, style: stretch(from, to), ...attributes }, content);
  const width = LABEL_WIDTH + STOP_WIDTH * highest(routes.map((route) => route.stops.length));
  const marks = units.timed ? ticks(first, last, (Math.max(width, container.clientWidth) - LABEL_WIDTH) / TICK_WIDTH, units.clock) : [];

  function block(lane, route, halt) {
    const lines = () => (halt.stop ? [...visitLines(units, route, halt), ...(lane.flagged[halt.position] ?? [])] : pauseLines(problem, route, halt));
    const onpointermove = (event) => event.buttons || tooltip(event, lines());
    const kind = halt.stop ? `block ${standing(lane, halt)}` : halt.kind;
    return [
      halt.waiting > 0 && bar("wait", halt.arrival, halt.start),
      bar(kind, halt.start, halt.leaves, { "data-stop": halt.position, "data-call": halt.call, onpointermove }, halt.order && `${halt.order}`),
    ];
  }

  function strip(lane) {
    const route = routes[lane.route];
    const classes = ["strip", lane.faults.length && "broken", lane.key === selected && "selected", lane.locked && "fixed"];
    return html(
      "div",
      { class: classes.filter(Boolean).join(" "), "data-lane": lane.key, style: { "--route": lane.colour } },
      html("span", { class: "label", title: lane.title, onclick: () => actions.select(lane.key) }, swatch(lane.colour), lane.title),
      html("div", { class: "way", "data-calls": "across" }, route && [bar("drive", route.start, route.end), callsOf(route).map((halt) => block(lane, route, halt))]),
    );
  }

  const backdrop = html(
    "div",
    { class: "backdrop" },
    marks.map((mark) => bar("tick", mark, mark)),
    html("div", { class: "windows" }),
    day.now != null && bar("past", first - margin, day.now),
  );
  const axis = html("div", { class: "axis" }, marks.map((mark) => html("span", { style: { left: `${share(mark)}%` } }, time(units, mark))));
  const lanes = [...day.lanes].sort((a, b) => (a.route == null) - (b.route == null));
  const left = container.scrollLeft;
  put(container, html("div", { class: "strips", style: { "min-width": `${width}px` } }, backdrop, axis, lanes.map(strip)));
  container.scrollLeft = left;
  return container;
}

/** Shade the times at which a stop may be served. */
export function showWindows(container, stop) {
  const layer = container.querySelector(".windows");
  const windows = stop ? [...hardWindows(stop), stop.soft].filter(([opens, closes]) => opens != null || closes != null) : [];
  if (layer) put(layer, windows.map(([opens, closes]) => html("i", { style: stretch(opens ?? -Infinity, closes ?? Infinity) })));
}
