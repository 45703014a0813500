
// Elements, numbers and tooltips. The drawing scripts add their parts to the one global, Routeloom.
// Users' text only ever enters the page as text nodes.
var Routeloom = (() => {
  "use strict";

  function fill(node, attributes, children) {
    for (const [key, value] of Object.entries(attributes ?? {})) {
      if (value == null || value === false) continue;
      if (key === "style") for (const [name, setting] of Object.entries(value)) node.style.setProperty(name, setting);
      else if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
      else node.setAttribute(key, value === true ? "" : value);
    }
    return put(node, children);
  }

  /** Replace a node's children. Lists are flattened, and null and false are left out. */
  function put(node, ...children) {
    const content = document.createDocumentFragment();
    for (const child of children.flat(Infinity)) if (child != null && child !== false) content.append(child);
    node.replaceChildren(content);
    return node;
  }

  const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
  const svg = (tag, attributes, ...children) =>
    fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

  const formats = {};
  function fixed(value, most, least = most) {
    const options = { minimumFractionDigits: least, maximumFractionDigits: most };
    return (formats[[most, least]] ??= new Intl.NumberFormat("en", options)).format(value);
  }
  const number = (value) => fixed(value, Math.abs(value) < 0.1 ? 4 : 2, 0);
  const money = (value) => fixed(value, 2);
  const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
  const two = (value) => String(value).padStart(2, "0");

  function time(units, value) {
    if (!units.clock) return number(value);
    const minutes = Math.round(value);
    const days = Math.floor(minutes / 1440);
    const rest = minutes - 1440 * days;
    return `${two(Math.floor(rest / 60))}:${two(rest % 60)}${days ? ` ${days > 0 ? "+" : ""}${days}d` : ""}`;
  }

  function span(units, value) {
    if (!units.clock) return number(value);
    const minutes = Math.round(value);
    if (minutes === 0 && value > 0) return "under 1 min";
    return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${two(minutes % 60)}`;
  }

  function windowText(units, [opens, closes]) {
    if (opens == null) return closes == null ? "" : `by ${time(units, closes)}`;
    return closes == null ? `from ${time(units, opens)}` : `${time(units, opens)}–${time(units, closes)}`;
  }

  const length = (units, value) => (units.distance ? `${fixed(value, 1)} ${units.distance}` : number(value));
  const loadText = (units, load) => units.loads.map((name, k) => `${number(load[k])} ${name}`.trim()).join(", ");

  /** Round values between two bounds: at most `count`, on whole hours and the like for a clock. */
  function ticks(low, high, count, clock = false) {
    const rough = (high - low) / count;
    if (!(rough > 0)) return [low];
    const power = 10 ** Math.floor(Math.log10(rough));
    const steps = clock ? [1, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440 * Math.ceil(rough / 1440)] : [];
    const step = [...steps, power, 2 * power, 5 * power, 10 * power].find((size) => size >= rough);
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step + 0);
  }

  const excess = (later, earlier) => (later != null && earlier != null && later - earlier > 1e-6 ? later - earlier : 0);

  /** A route's visits, joined with their stops. */
  const visits = (problem, route) =>
    route.stops.map((position, k) => {
      const stop = problem.stops[position];
      const [arrival, start] = [route.arrivals[k], route.starts[k]];
      const [leaves, waiting] = [route.leaves?.[k] ?? start + stop.service, route.waits?.[k] ?? excess(start, arrival)];
      const [early, late] = [excess(stop.soft[0], start), excess(start, stop.soft[1])];
      return { kind: "visit", stop, order: k + 1, arrival, start, leaves, waiting, early, late, aboard: route.aboard?.[k] };
    });

  /** A route's reloads or its breaks. */
  const pauses = (route, kind) => (route.pauses ?? []).filter((pause) => pause.kind === kind);

  /** A route's visits, reloads and breaks, in the order in which they happen. */
  function halts(problem, route) {
    const all = visits(problem, route);
    for (const pause of [...(route.pauses ?? [])].reverse()) all.splice(pause.before, 0, pause);
    return all;
  }

  const hardWindows = (stop) => stop.windows ?? [stop.window];

  function stopLines(units, stop) {
    const [hard, soft] = [hardWindows(stop).map((window) => windowText(units, window)).join(", "), windowText(units, stop.soft)];
    const loaded = units.loads.length > 0;
    return [
      hard && `Window ${hard}`,
      soft && `Preferred ${soft}`,
      loaded && (!stop.pickup || stop.load.some(Boolean)) && `Unload ${loadText(units, stop.load)}`,
      loaded && stop.pickup && `Collect ${loadText(units, stop.pickup)}`,
      stop.errand && `Shipment: ${stop.errand}`,
    ];
  }

  const pauseLines = ({ units, depots }, route, pause) => [
    pause.kind === "reload" ? `Reload at ${depots[pause.depot].id}` : "Break",
    route.name,
    units.timed && windowText(units, [pause.start, pause.leaves]),
    units.loads.length && pause.aboard && `Leaves with ${loadText(units, pause.aboard)}`,
  ];

  const visitLines = (units, route, visit) => [
    visit.stop.id,
    `${route.name}, stop ${visit.order} of ${route.stops.length}`,
    units.timed && `Arrives ${time(units, visit.arrival)}, leaves ${time(units, visit.leaves)}`,
    visit.waiting && `Waits ${span(units, visit.waiting)}`,
    visit.early && `${span(units, visit.early)} early`,
    visit.late && `${span(units, visit.late)} late`,
    ...stopLines(units, visit.stop),
    units.loads.length && visit.aboard && `Leaves with ${loadText(units, visit.aboard)}`,
  ];

  let tip;
  /** Show lines of text beside the pointer, or hide them. */
  function tooltip(event, lines) {
    tip ??= document.body.appendChild(html("div", { class: "tip", role: "tooltip" }));
    tip.hidden = !lines;
    if (!lines) return;
    put(tip, lines.filter(Boolean).map((line) => html("div", {}, line)));
    const beside = (at, size, room) => Math.max(4, at + size + 24 > room ? at - size - 14 : at + 14);
    tip.style.left = `${beside(event.clientX, tip.offsetWidth, innerWidth)}px`;
    tip.style.top = `${beside(event.clientY, tip.offsetHeight, innerHeight)}px`;
  }

  // What a tooltip describes may be redrawn away, and then never hears that the pointer left.
  for (const type of ["pointerdown", "pointerover", "scroll"]) addEventListener(type, () => tip && tooltip(), true);

  const swatch = (colour) => html("i", { class: "swatch", style: { background: colour } });

  return {
    html, svg, put, swatch, tooltip, ticks, visits, pauses, halts, hardWindows, visitLines, pauseLines, stopLines,
    fixed, number, money, counted, time, span, length, windowText, loadText,
  };
})();
