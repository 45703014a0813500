// The panel beside the map: all routes, or the selected one stop by stop.
const { html, put, swatch, drawTimeline, drawCosts, visitTracks, halts, pauses, visitLines, pauseLines, loadBars } = Routeloom;
const { time, span, length, money, counted } = Routeloom;
const LISTED_UNSERVED = 100;

export function drawRoutes(container, problem, plan, selected, onSelect) {
  if (plan.routes[selected]) return put(container, detail(problem, plan, selected, onSelect));
  const [timeline, costs] = [html("div"), html("div", { class: "padded" })];
  drawTimeline(timeline, problem, plan, { onSelect, tickCount: 4 });
  drawCosts(costs, plan);
  return put(container, unserved(problem, plan), html("h3", {}, counted(plan.routes.length, "route")), timeline, html("h3", {}, "Cost breakdown"), costs);
}

function unserved(problem, plan) {
  if (!plan.unserved.length) return null;
  const sorted = [...plan.unserved].sort((a, b) => b.required - a.required);
  const line = ({ stop, reason, required }) =>
    html("li", {}, html("b", {}, problem.stops[stop].id), required ? ": " : " (optional): ", reason);
  const more = sorted.length - LISTED_UNSERVED;
  return [
    html("h3", { class: plan.status }, `${counted(sorted.length, "stop")} not served`),
    html("ul", { class: "unserved", tabindex: 0, "data-key": "unserved" }, sorted.slice(0, LISTED_UNSERVED).map(line), more > 0 && html("li", {}, `${more} more are in the downloads.`)),
  ];
}

function detail(problem, plan, selected, onSelect) {
  const { units } = problem;
  const route = plan.routes[selected];
  const { axis, tracks, reloadTracks, breakTracks } = visitTracks(problem, route);
  const drawings = { visit: tracks, reload: reloadTracks, break: breakTracks };
  let left = route.load;
  const rows = halts(problem, route).map((halt) => {
    const { stop, kind } = halt;
    if (stop) left = left.map((amount, dimension) => Math.max(0, amount - stop.load[dimension]));
    const aboard = kind !== "break" && (halt.aboard ?? left);
    const lines = stop ? visitLines(units, route, halt) : pauseLines(problem, route, halt);
    return html(
      "tr",
      { class: kind, title: lines.filter(Boolean).join("\n") },
      html("td", { class: "count" }, stop && `${halt.order}`),
      html("td", { class: "stop" }, stop?.pickup && html("span", { role: "img", "aria-label": "Pickup" }, "◆ "), lines[0]),
      units.timed && html("td", { class: halt.late ? "time partial" : "time" }, time(units, halt.start)),
      html("td", { class: "when" }, drawings[kind].shift()),
      units.loads.length > 0 && html("td", { class: "aboard" }, aboard && loadBars(units, aboard, null, route.colour, route.capacity ?? route.load)),
    );
  });
  const head = [
    html("th", { class: "count" }, "No."),
    html("th", {}, "Stop"),
    units.timed && html("th", { class: "time" }, "Start"),
    html("th", { class: "when" }, axis),
    units.loads.length > 0 && html("th", { title: "The load on leaving" }, "Aboard"),
  ];
  const step = (by, label, sign) => {
    const onclick = () => onSelect((selected + by + plan.routes.length) % plan.routes.length);
    return html("button", { class: "icon", "data-key": label, "aria-label": label, title: label, onclick }, sign);
  };
  const facts = [
    counted(route.stops.length, "stop"),
    pauses(route, "reload").length > 0 && `${pauses(route, "reload").length + 1} trips`,
    route.home == null && "starts at its first stop",
    `distance ${length(units, route.distance)}`,
    units.timed && `${time(units, route.start)} to ${time(units, route.end)}`,
    route.overtime > 0 && `${span(units, route.overtime)} overtime`,
    `cost ${money(route.cost)}`,
  ];
  return [
    html(
      "div",
      { class: "row padded" },
      html("h3", {}, swatch(route.colour), route.name),
      step(-1, "Previous route", "↑"),
      step(1, "Next route", "↓"),
      html("button", { "data-key": "all", onclick: () => onSelect(null) }, "All routes"),
    ),
    html("div", { class: "padded" }, html("p", { class: "note" }, facts.filter(Boolean).join(" · ")), loadBars(units, route.load, route.capacity, route.colour)),
    html("table", { class: "visits" }, html("thead", {}, html("tr", {}, head)), html("tbody", {}, rows)),
  ];
}

/**
 * The search renumbers routes freely. So that the map does not flicker, each route of `plan` takes the colour of
 * the earlier route that it mostly continues. Returns the new index of each earlier route that has one.
 */
export function followRoutes(earlier, plan, recolour) {
  const owner = new Map(earlier.routes.flatMap((route, index) => route.stops.map((stop) => [stop, index])));
  const overlaps = plan.routes.flatMap((route, index) => {
    const shared = new Map();
    for (const stop of route.stops) if (owner.has(stop)) shared.set(owner.get(stop), (shared.get(owner.get(stop)) ?? 0) + 1);
    return [...shared].map(([before, count]) => ({ before, index, count }));
  });
  const [heirs, matched] = [new Map(), new Set()];
  for (const { before, index } of overlaps.sort((a, b) => b.count - a.count)) {
    if (heirs.has(before) || matched.has(index)) continue;
    heirs.set(before, index);
    matched.add(index);
  }
  if (!recolour) return heirs;
  const taken = new Set([...heirs.keys()].map((before) => earlier.routes[before].colour));
  const free = plan.routes.map((route) => route.colour).filter((colour) => !taken.has(colour));
  plan.routes.forEach((route, index) => (route.colour = matched.has(index) ? route.colour : (free.pop() ?? route.colour)));
  for (const [before, index] of heirs) plan.routes[index].colour = earlier.routes[before].colour;
  return heirs;
}
