// The routes as lists of stops, and the orders that are on none.
import { optimise, store, tryEdit } from "./day-store.js";
import { iconButton } from "./icons.js";
import { withoutFlags } from "./day-words.js";

const { html, put, swatch, halts, hardWindows, loadBars, counted, length, loadText, span, time, windowText } = Routeloom;
// With more stops than this, routes start folded.
const UNFOLDED_STOPS = 150;
const LISTED_UNPLANNED = 200;
export const ADDRESS = /^(?!.*(mail|billing)).*(add?ress|street|stra(ss|ß)e|anschrift)/i;

// Whether a lane is unfolded, by day and key, where the user has said so.
const unfolded = new Map();
const foldKey = (lane) => `${store.day.id}:${lane.key}`;
const isUnfolded = (lane) => unfolded.get(foldKey(lane)) ?? store.problem.stops.length <= UNFOLDED_STOPS;

export function reveal(stop) {
  const lane = store.day.lanes.find(({ route }) => store.day.plan.routes[route]?.stops.includes(stop));
  if (lane) unfolded.set(foldKey(lane), true);
}

/** A route's halts. A visit has its stop's `position`; visits and reloads are counted by `call`, as the server does. */
export function callsOf(route) {
  let call = 0;
  return halts(store.problem, route).map((halt) => ({
    ...halt,
    position: halt.stop ? route.stops[halt.order - 1] : null,
    call: halt.kind === "break" ? null : call++,
  }));
}

export function drawList(container, selected, actions) {
  const { day } = store;
  const warnings = day.warnings.length > 0 &&
    html("details", { class: "warnings" }, html("summary", {}, counted(day.warnings.length, "warning")), sentences(day.warnings.map(withoutFlags)));
  const used = day.lanes.filter((lane) => lane.route != null);
  put(
    container,
    day.note && html("p", { id: "outcome", role: "status" }, day.note),
    day.plan.unserved.length > 0 && unplanned(actions),
    used.map((lane) => routeCard(lane, lane.key === selected, actions)),
    day.lanes.filter((lane) => lane.route == null).map(spareCard),
    !day.plan.unserved.length && html("section", { class: "card spare", "data-unplanned": true }, "Drop a stop here to take it off its route"),
    warnings,
  );
}

const sentences = (texts) => html("ul", {}, texts.map((text) => html("li", {}, text[0].toUpperCase() + text.slice(1))));

function unplanned(actions) {
  const { plan } = store.day;
  const row = ({ stop, reason, required }) => {
    const why = plan.routes.length > 0 && html("small", { class: "reason" }, `${required ? "" : "Optional: "}${reason}`);
    return html("li", { class: "stop", "data-stop": stop }, html("span", { class: "grip" }, "⠿"), described(stop, actions, why));
  };
  const title = "Put these on the routes without moving any other stop to another vehicle";
  const more = plan.unserved.length - LISTED_UNPLANNED;
  return html(
    "section",
    { class: "card route", id: "unplanned", "data-unplanned": true },
    html(
      "header",
      {},
      html("h2", {}, `Not planned (${plan.unserved.length})`),
      plan.routes.length > 0 && html("button", { class: "primary", title, onclick: () => optimise({ keepRoutes: true }) }, "Fit in"),
    ),
    html("ol", {}, plan.unserved.slice(0, LISTED_UNPLANNED).map(row), more > 0 && html("li", { class: "pause" }, `and ${more} more`)),
  );
}

function described(position, actions, ...more) {
  const { units, stops } = store.problem;
  const stop = stops[position];
  const street = Object.entries(stop.data).find(([key]) => ADDRESS.test(key))?.[1];
  const facts = [
    hardWindows(stop).map((window) => windowText(units, window)).join(", ") || windowText(units, stop.soft),
    units.loads.length > 0 && stop.load.some(Boolean) && `unload ${loadText(units, stop.load)}`,
    units.loads.length > 0 && stop.pickup && `collect ${loadText(units, stop.pickup)}`,
    stop.errand,
  ].filter(Boolean);
  // The pointer is heard by the dragging; this click is the keyboard's.
  const onclick = ({ detail }) => detail || actions.openOrder(position);
  const name = html("button", { class: "name", "data-key": `stop:${position}`, onclick }, stop.pickup && "◆ ", stop.id);
  const address = street != null && html("span", { class: "street", title: `${street}` }, `${street}`);
  return html("div", { class: "about" }, name, html("small", {}, address, facts.map((fact) => html("span", {}, fact))), more);
}

const spareCard = (lane) =>
  html("section", { class: "card spare", "data-lane": lane.key }, swatch(lane.colour), html("b", {}, lane.title), " is free: drop a stop here");

const lockButton = (locked, what, key, onclick) =>
  iconButton(locked ? "locked" : "unlocked", `Lock ${what}`, { "aria-pressed": String(locked), "data-key": key, onclick });

function routeCard(lane, isSelected, actions) {
  const { units } = store.problem;
  const [route, open] = [store.day.plan.routes[lane.route], isUnfolded(lane)];
  const fold = () => (unfolded.set(foldKey(lane), !open), actions.redraw());
  const facts = [
    counted(route.stops.length, "stop"),
    length(units, route.distance),
    units.timed && `${time(units, route.start)}–${time(units, route.end)}`,
  ];
  const name = html("input", {
    class: "title", value: lane.name, maxlength: 60, "aria-label": `Name of ${lane.title}`, title: "Rename, for instance after its driver",
    "data-key": `name:${lane.key}`, onchange: ({ target }) => tryEdit("rename", { lane: lane.key, name: target.value }),
  });
  const single = { class: "facts", title: "Single out on the map", "aria-pressed": String(isSelected), "data-key": `select:${lane.key}` };
  const classes = ["card route", lane.faults.length && "broken", isSelected && "selected", lane.locked && "fixed"];
  return html(
    "section",
    { class: classes.filter(Boolean).join(" "), "data-lane": lane.key, "aria-label": lane.title, style: { "--route": lane.colour } },
    html(
      "header",
      {},
      iconButton(open ? "open" : "folded", `Stops of ${lane.title}`, { "aria-expanded": String(open), "data-key": `fold:${lane.key}`, onclick: fold }),
      lane.period != null && html("small", {}, lane.period),
      name,
      iconButton("phone", `Driver's page for ${lane.title}`, { onclick: () => actions.driverPage(lane) }),
      lockButton(lane.locked, lane.title, `lock:${lane.key}`, () => tryEdit("lock_route", { lane: lane.key, on: !lane.locked })),
    ),
    html(
      "div",
      { class: "totals" },
      html("button", { ...single, onclick: () => actions.select(lane.key) }, facts.filter(Boolean).join(" · ")),
      html("div", {}, loadBars(units, route.load, route.capacity, lane.colour)),
    ),
    lane.faults.length > 0 && html("div", { class: "faults" }, sentences(lane.faults)),
    open && html("ol", { "data-calls": "down" }, callsOf(route).map((halt) => (halt.stop ? stopRow(lane, halt, actions) : pauseRow(halt)))),
  );
}

/** The classes that tell how a visit stands, on the list and on the timeline. */
export function standing(lane, { position, order, late }) {
  const { locks, moved } = store.day;
  const marks = { flagged: position in lane.flagged, tardy: late > 0, begun: order <= lane.begun, moved: moved.includes(position), pinned: locks.includes(position) };
  return Object.keys(marks).filter((mark) => marks[mark]).join(" ");
}

function stopRow(lane, halt, actions) {
  const { units } = store.problem;
  const { position: stop, call } = halt;
  const locked = store.day.locks.includes(stop);
  const onkeydown = (event) => {
    const before = event.altKey && { ArrowUp: call - 1, ArrowDown: call + 2 }[event.key];
    if (typeof before !== "number" || before < 0) return;
    event.preventDefault();
    tryEdit("move", { stop, lane: lane.key, before });
  };
  const remark = halt.late > 0 ? `${span(units, halt.late)} late` : halt.waiting >= 1 && `waits ${span(units, halt.waiting)}`;
  return html(
    "li",
    { class: `stop ${standing(lane, halt)}`, "data-stop": stop, "data-call": call, onkeydown },
    html("span", { class: "grip" }, `${halt.order}`),
    described(stop, actions),
    units.timed && html("span", { class: "when" }, time(units, halt.start), remark && html("small", {}, remark)),
    lockButton(locked, `${halt.stop.id} to its route`, `pin:${stop}`, () => tryEdit("lock_stop", { stop, on: !locked })),
  );
}

function pauseRow({ kind, call, depot, start, leaves }) {
  const { units, depots } = store.problem;
  return html(
    "li",
    { class: `pause ${kind}`, "data-call": call },
    kind === "break" ? `Break, ${span(units, leaves - start)}` : `Reload at ${depots[depot].id}`,
    units.timed && html("span", { class: "when" }, time(units, start)),
  );
}
