// The day's plan: its figures and tools, and the map beside the list and the timeline.
import { listenForDrags } from "./day-drag.js";
import { drawList, reveal } from "./day-list.js";
import { clockText } from "./day-order.js";
import { Pins } from "./day-pins.js";
import { brokenRules, dayPath, isBusy, laneOf, optimise, stopOptimising, store, tryEdit } from "./day-store.js";
import { drawStrips, showWindows } from "./day-timeline.js";
import { download, showDownloads } from "./downloads.js";
import { icon } from "./icons.js";
import { part, redraw, setText } from "./session.js";

const { html, put, RouteMap, counted, money, length, span, highest } = Routeloom;
const WAITING = { queued: "Waiting for another search…", compiling: "Preparing the search, once only…" };

const signed = (change) => `${change < 0 ? "−" : "+"}${money(Math.abs(change))}`;

/** Returns the function that draws the board. `openOrder` is given a stop's position, or nothing for a new order. */
export function setUpBoard(catalogue, { tiles }, openOrder) {
  let [map, pins, drawn, selected] = [null, null, {}, null];

  function mayLeave() {
    const broken = brokenRules().length;
    return !broken || confirm(`This plan breaks ${counted(broken, "rule")}. Download it all the same?`);
  }

  function select(key) {
    selected = key === selected ? null : key;
    draw();
  }

  const actions = {
    openOrder,
    select,
    driverPage: (lane) => mayLeave() && download(dayPath(`/plan.zip?route=${lane.route + 1}`)),
    redraw: () => draw(),
  };

  function drawMap({ day, problem }) {
    if (drawn.id !== day.id || drawn.map !== problem.map || drawn.periods !== problem.periods.join()) {
      map?.remove();
      const onSelect = (route) => route == null && selected != null && select(null);
      map = problem.map ? new RouteMap(part("map"), problem, { tiles, onSelect }) : null;
      pins = map && new Pins(map);
      drawn = { id: day.id, map: problem.map, periods: problem.periods.join() };
      selected = null;
    }
    const route = day.lanes.find((lane) => lane.key === selected)?.route ?? null;
    map?.show({ problem, plan: day.plan.routes.length ? day.plan : null, selected: route });
    pins?.show([]);
  }

  function draw() {
    const { day, problem } = store;
    part("map").hidden = !problem.map;
    part("timeline").hidden = !day.plan.routes.length;
    // The route that breaks a rule may be scrolled out of sight.
    put(part("broken"), brokenRules().map((text) => html("div", {}, text))).hidden = !brokenRules().length;
    drawFigures(store);
    drawTools(store);
    drawMap(store);
    redraw(part("list"), () => drawList(part("list"), selected, actions));
    redraw(part("timeline"), () => drawStrips(part("timeline"), selected, actions));
    showDownloads(catalogue, dayPath("/plan"), dayPath("/problem"), mayLeave);
  }

  /** The stop that the map shows at a point of the window. */
  function stopAt(x, y) {
    if (!map || !document.elementFromPoint(x, y)?.matches("#map .map, #map .leaflet-tile")) return null;
    const { left, top } = map.frame.getBoundingClientRect();
    return map.markAt({ x: x - left, y: y - top })?.stop ?? null;
  }

  function point(stop) {
    for (const node of part("panes").querySelectorAll(".pointed")) node.classList.remove("pointed");
    for (const node of part("panes").querySelectorAll(`[data-stop="${stop}"]`)) node.classList.add("pointed");
    // Where stops crowd, the map draws them beside their places.
    const mark = stop != null && map?.marks.find((it) => it.stop === stop);
    const at = mark && map.map.containerPointToLatLng([mark.x, mark.y]);
    pins?.show(at ? [{ at: [at.lng, at.lat], kind: "ring" }] : []);
    showWindows(part("timeline"), store.problem.stops[stop]);
  }

  function onClick(stop, source) {
    if (source !== "map") return openOrder(stop);
    selected = laneOf(stop)?.key ?? null;
    reveal(stop);
    draw();
    part("list").querySelector(`[data-stop="${stop}"]`)?.scrollIntoView({ block: "center" });
    return point(stop);
  }

  listenForDrags(part("panes"), { stopAt, onPoint: point, onClick, describe: (change) => `Cost ${signed(change)}` });
  store.onProgress = () => drawTools(store);
  for (const name of ["undo", "redo"]) put(part(name), icon(name)).addEventListener("click", () => tryEdit(name));
  part("optimise").addEventListener("click", () => optimise());
  part("stop").addEventListener("click", stopOptimising);
  part("balance").addEventListener("change", ({ target }) => optimise({ balance: target.value }));
  part("add-order").addEventListener("click", () => openOrder());
  part("now").addEventListener("change", ({ target }) => {
    const [hours, minutes] = target.value.split(":").map(Number);
    if (target.reportValidity()) tryEdit("set_now", { now: target.value ? 60 * hours + minutes : null });
  });
  addEventListener("keydown", (event) => {
    const typing = event.target.matches("input, textarea") || part("order").open;
    if (part("board").hidden || typing || event.defaultPrevented) return;
    if (event.key === "Escape" && selected != null) select(null);
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    const name = key === "y" || (key === "z" && event.shiftKey) ? "redo" : key === "z" && "undo";
    if (!name) return;
    event.preventDefault();
    part(name).click();
  });
  return draw;
}

function drawFigures({ day: { plan }, problem: { units, straight }, change }) {
  const total = (measure) => plan.routes.reduce((sum, route) => sum + measure(route), 0);
  const duration = (route) => route.end - route.start;
  const shift = Math.abs(change) >= 0.005 && html("small", { id: "change", class: change > 0 ? "worse" : "better" }, signed(change));
  const figures = [
    ["Cost", [html("span", { id: "cost" }, money(plan.cost)), " ", shift]],
    ["Routes", `${plan.routes.length}`],
    [straight ? "In straight lines" : "Distance", length(units, total((route) => route.distance))],
    units.timed && ["Time", span(units, total(duration))],
    units.timed && ["Longest", span(units, highest(plan.routes.map(duration)))],
  ];
  const figure = ([title, value]) => html("div", {}, html("dt", {}, title), html("dd", {}, value));
  put(part("figures"), plan.routes.length > 0 && figures.filter(Boolean).map(figure));
}

function verdict({ work, plan }) {
  if (work?.active) return [work.stopping ? "Stopping…" : (WAITING[work.state] ?? "Planning…"), "active"];
  const [broken, missing] = [brokenRules().length, plan.unserved.filter((item) => item.required).length];
  if (broken) return [`${counted(broken, "rule")} broken`, "partial"];
  if (!plan.routes.length) return [`${counted(plan.unserved.length, "order")} to plan`, "neutral"];
  if (missing) return [`${counted(missing, "order")} not planned`, "partial"];
  return [`${plan.unserved.length ? "" : "All "}${counted(plan.routes.flatMap((route) => route.stops).length, "stop")} planned`, "complete"];
}

function drawTools({ day, problem: { units, periods } }) {
  const [busy, [text, tone]] = [isBusy(), verdict(day)];
  setText(part("state"), text);
  part("state").className = `verdict ${tone}`;
  for (const name of ["undo", "redo"]) {
    Object.assign(part(name), { disabled: busy || !day[name], title: day[name] ? `${part(name).ariaLabel}: ${day[name]}` : "" });
  }
  const hadFocus = document.activeElement === part(busy ? "optimise" : "stop");
  part("optimise").hidden = busy;
  part("stop").hidden = !busy;
  if (hadFocus) part(busy ? "stop" : "optimise").focus();
  for (const id of ["add-order", "balance", "now"]) part(id).disabled = busy;
  part("panes").classList.toggle("waiting", busy);
  part("list").inert = busy;
  part("balance").value = day.balance;
  part("balance").querySelector('[value="duration"]').hidden = !units.timed;
  part("now-field").hidden = !(units.timed && units.clock && periods.length === 1);
  part("now").value = day.now == null ? "" : clockText(day.now);
  part("progress").classList.toggle("idle", !busy);
  if (busy && !day.work.fraction) part("progress").removeAttribute("value");
  else part("progress").value = busy ? day.work.fraction : 0;
}
