// The vehicles, for an upload that lists none. Each is a row of the reader's table of vehicles.
import { iconButton } from "./icons.js";
import { redraw } from "./session.js";

const { html, put } = Routeloom;

/** Edits `fleet` in place. There is a capacity for each of `loads`, and a speed unless a map gives the times. */
export function drawFleet(container, fleet, loads, withSpeed, onChange) {
  const fields = [
    ["id", "Name", ""],
    ["count", "How many", "any"],
    ...loads.map((name) => [name ? `capacity:${name}` : "capacity", name ? `Capacity (${name})` : "Capacity", "no limit"]),
    ["shift_from", "Start from", "hh:mm"],
    ["shift_to", "Back by", "hh:mm"],
    withSpeed && ["speed", "Speed (km/h)", ""],
    ["breaks", "Break", "e.g. 30 min 12:00-13:00"],
  ].filter(Boolean);

  function kind(vehicle, index) {
    const setting = (key, read) => ({ "data-key": `${index}:${key}`, onchange: ({ target }) => ((vehicle[key] = read(target)), onChange()) });
    const field = ([key, title, placeholder]) =>
      html("label", { class: key === "breaks" && "wide" }, title, html("input", { value: vehicle[key] ?? "", placeholder, ...setting(key, (input) => input.value.trim()) }));
    const reloads = html("input", { type: "checkbox", checked: Boolean(vehicle.reload_depots), ...setting("reload_depots", (box) => (box.checked ? "yes" : "")) });
    return html(
      "div",
      { class: "vehicle", role: "group", "aria-label": `Vehicle kind ${index + 1}` },
      fields.map(field),
      loads.length > 0 && html("label", { class: "tick", title: "It may come back to the depot and load again" }, reloads, "May reload"),
      fleet.length > 1 && iconButton("bin", "Remove this kind of vehicle", { onclick: () => (fleet.splice(fleet.indexOf(vehicle) >>> 0, 1), onChange()) }),
    );
  }

  redraw(container, () => put(container, fleet.map(kind)));
}
