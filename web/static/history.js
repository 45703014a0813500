// The runs side by side: a table, and their cost curves on one chart.
import { choices, part, redraw, setText } from "./session.js";

const { html, put, swatch, drawCurves, money, number, fixed } = Routeloom;
const COLOURS = ["#2166c4", "#d9700a", "#1a8a4f", "#8a45c2", "#0b8fa3", "#c23d8f", "#7d8410", "#8c5a3a"];
const COLUMNS = { State: "", Cost: "money", Gap: "money", Routes: "count", Seconds: "count", Iterations: "count" };
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export const colourOf = (run) => COLOURS[(run.number - 1) % COLOURS.length];
export const isActive = (run) => ["queued", "compiling", "running"].includes(run.state);

function figures(run, best) {
  const known = run.cost != null;
  const gap = () => (run.cost === best.cost ? "best" : best.cost ? `+${fixed((100 * (run.cost - best.cost)) / best.cost, 2)}%` : "");
  return [
    run.state,
    known ? money(run.cost) : "",
    !known ? "" : run.missing ? `${number(run.missing)} unserved` : gap(),
    `${run.routes ?? ""}`,
    fixed(run.seconds, 1),
    compact.format(run.iterations),
  ];
}

function row(run, { onView, onCompare, onRemove }) {
  const button = (action, attributes, ...content) =>
    html("button", { "data-key": `${run.id}:${action.name}`, onclick: () => action(run), ...attributes }, content);
  const viewed = run.id === choices.run;
  const title = `${run.label}${run.seed == null ? "" : `; seed ${run.seed}`}`;
  const compare = { class: "small", "aria-pressed": String(run.id === choices.rival), title: "Show its map beside the current run's" };
  return html(
    "tr",
    { "aria-current": viewed && "true" },
    html("td", { class: "label" }, button(onView, { class: "link", title }, swatch(colourOf(run)), `${run.number}. ${run.label}`)),
    Object.values(COLUMNS).map((kind) => html("td", { class: `figure ${kind}` })),
    html("td", { class: "count" }, !viewed && button(onCompare, compare, "Compare"), button(onRemove, { class: "icon", "aria-label": `Remove run ${run.number}` }, "✕")),
  );
}

let shape = null;

export function drawHistory(runs, curveOf, actions) {
  const newestFirst = [...runs].reverse();
  // Rows are rebuilt only when they change, so that a click is not lost to a refresh.
  const wanted = [choices.run, choices.rival, ...runs.map((run) => run.id)].join();
  if (wanted !== shape) {
    shape = wanted;
    const titles = Object.entries(COLUMNS).map(([title, kind]) => html("th", { class: kind }, title));
    const head = html("thead", {}, html("tr", {}, html("th", {}, "Run"), titles, html("th", { "aria-label": "Actions" })));
    const table = html("table", {}, head, html("tbody", {}, newestFirst.map((run) => row(run, actions))));
    redraw(part("runs"), () => put(part("runs"), runs.length ? table : html("p", { class: "empty" }, "Runs gather here, for comparison.")));
  }
  const [best] = runs.filter((run) => run.cost != null).sort((a, b) => a.missing - b.missing || a.cost - b.cost);
  part("runs").querySelectorAll("tbody tr").forEach((line, k) => {
    const texts = figures(newestFirst[k], best);
    line.querySelectorAll(".figure").forEach((cell, column) => setText(cell, texts[column]));
  });

  const curves = runs.map((run) => ({ points: curveOf(run), seconds: run.seconds, colour: colourOf(run), faint: run.id !== choices.run }));
  const { clientWidth: width, clientHeight: height } = part("curve");
  if (width && curves.some((curve) => curve.points.length)) drawCurves(part("curve"), curves, { width, height });
  else put(part("curve"), html("p", { class: "empty" }, "The curve begins with the first plan."));
}
