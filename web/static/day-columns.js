// What each column of the upload was taken for, with a menu to correct it.
import { redraw } from "./session.js";

const { html, put } = Routeloom;
// The meanings that an export of orders usually has. The rest are listed under their own names.
const USUAL = {
  id: "Name or number", address: "Address", lat: "Latitude", lon: "Longitude", lat_lon: "Latitude, longitude",
  demand: "Load to deliver", pickup: "Load to collect", window: "Time window", window_from: "Earliest time",
  window_to: "Latest time", service: "Minutes at the stop", data: "Only show to the driver",
};
const LOADS = ["demand", "pickup", "capacity", "size", "load"];
// These always name a product or a type, which is taken from the title.
const NAMED = ["orders", "stock", "service_by_type", "setup_by_type"];
const SHARED = ["data", "address"];

const keyOf = ({ table, title }) => `${table}.${title}`;
const stemOf = (meaning) => meaning.split(":")[0];

function wording(meaning) {
  const [stem, ...name] = meaning.split(":");
  return `${USUAL[stem] ?? stem.replaceAll("_", " ")}${name.length ? ` (${name.join(":")})` : ""}`;
}

export function drawColumns(container, tables, setup, hasMap, onChange) {
  const columns = tables?.columns ?? [];
  const meaningOf = (column) => setup.columns[keyOf(column)] ?? column.meaning;

  function assign(column, chosen) {
    const others = columns.filter((other) => other !== column && other.table === column.table);
    const rivals = others.filter((other) => stemOf(meaningOf(other)) === chosen);
    // Once one column is named as the address, no other is found by its title.
    if ([chosen, meaningOf(column)].includes("address")) {
      for (const other of others) if (meaningOf(other) === "address") setup.columns[keyOf(other)] = "address";
    }
    const named = (it) => `${chosen}:${it.title.replaceAll("=", " ")}`;
    const several = NAMED.includes(chosen) || (LOADS.includes(chosen) && rivals.length > 0);
    for (const rival of SHARED.includes(chosen) ? [] : rivals) {
      if (!several) setup.columns[keyOf(rival)] = "data";
      else if (meaningOf(rival) === chosen) setup.columns[keyOf(rival)] = named(rival);
    }
    setup.columns[keyOf(column)] = several ? named(column) : chosen;
    onChange();
  }

  function row(column) {
    const [current, known] = [meaningOf(column), tables.meanings[column.table] ?? {}];
    const placed = hasMap && ["stops", "depots"].includes(column.table);
    const usual = Object.keys(USUAL).filter((key) => key in known || key === "data" || (key === "address" && placed));
    const rest = Object.keys(known).filter((key) => !usual.includes(key));
    const option = (value) => html("option", { value, selected: value === current, title: known[value] }, wording(value));
    const menu = html(
      "select",
      { "aria-label": `Meaning of ${column.title}`, "data-key": keyOf(column), class: current === "data" && "idle", onchange: ({ target }) => assign(column, target.value) },
      ![...usual, ...rest].includes(current) && option(current),
      usual.map(option),
      html("optgroup", { label: "More" }, rest.map(option)),
    );
    const guessed = column.found_by === "content" && html("small", { class: "guess" }, "guessed");
    const examples = column.examples.join(" · ");
    return html("tr", {}, html("th", { scope: "row" }, column.title, guessed), html("td", { class: "examples", title: examples }, examples), html("td", {}, menu));
  }

  const names = [...new Set(columns.map(({ table }) => table))].sort((a, b) => (b === "stops") - (a === "stops"));
  const table = (name) =>
    html("table", {}, names.length > 1 && html("caption", {}, name), html("tbody", {}, columns.filter((column) => column.table === name).map(row)));
  redraw(container, () => put(container, names.map(table)));
}
