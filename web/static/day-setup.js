// From an upload to a day: what the columns mean, the depot, the vehicles, and the addresses in doubt.
import { Addresses } from "./day-addresses.js";
import { drawColumns } from "./day-columns.js";
import { drawFleet } from "./day-fleet.js";
import { dayPath, inTurn, optimise, show, store } from "./day-store.js";
import { withoutFlags } from "./day-words.js";
import { Form } from "./forms.js";
import { ask, attempt, part, request, setText } from "./session.js";
import { formOf } from "./uploads.js";

const { html, put, counted } = Routeloom;
const FILE_OPTIONS = ["sheet", "decimal", "encoding"];

/** Returns the function that draws the setup, or clears it away. `onLeave` is given the id of the day to go back to. */
export function setUpSetup(catalogue, server, onLeave) {
  // The page owns `setup` while it is open, so that a late answer never overwrites what is being typed.
  let [opened, setup, reading, addresses, fleetShape] = [null, null, null, null, null];

  async function read(body) {
    const first = !setup;
    reading = await ask("POST", dayPath("/setup"), body);
    if (first) fill((setup = reading.setup));
    setup.places = { ...reading.setup.places, ...setup.places };
    draw();
  }

  const refused = "The setup could not be used";
  const revise = attempt(refused, () => inTurn(() => setup && read({ setup })));

  function fill() {
    part("service").value = setup.service || "";
    const fields = catalogue.forms.reading.filter((field) => FILE_OPTIONS.includes(field.name));
    new Form(part("file-fields"), fields, setup.options, { hints: true });
    addresses = new Addresses(server, setup, revise);
    part("depot").value = setup.depot;
  }

  function draw() {
    const { tables, faults, warnings, loads } = reading;
    const earth = Boolean(tables?.axes.includes("lat") || reading.points.length);
    setText(part("columns-note"), `${reading.setup.files.join(", ")}${tables ? ". Correct any column that was misread." : " is read as it is."}`);
    part("file-options").hidden = !tables;
    part("setup-depot").hidden = !tables || tables.has_depot;
    part("setup-fleet").hidden = !tables || tables.has_fleet;
    part("setup-depot").classList.toggle("wanting", reading.needs_depot);
    part("depot").placeholder = !earth ? "X, Y or the name of a row" : server.map ? "An address, or latitude, longitude" : "Latitude, longitude";
    part("setup-places").hidden = part("pick-depot").hidden = !earth;
    drawColumns(part("columns"), tables, setup, server.map, revise);
    if (tables && !tables.has_fleet && !setup.fleet.length) setup.fleet.push({ id: "Van" });
    const shape = [setup.fleet.length, earth, ...loads].join("\n");
    if (shape !== fleetShape) drawFleet(part("fleet"), setup.fleet, loads, !(server.map && earth), revise);
    fleetShape = shape;
    if (earth) addresses.show(reading);

    const list = (lines) => html("ul", {}, lines.map((line) => html("li", {}, withoutFlags(line))));
    put(
      part("setup-notices"),
      faults.length > 0 && html("div", { class: "faults", role: "alert" }, list(faults)),
      warnings.length > 0 && html("div", { class: "warnings" }, list(warnings)),
    );
    const unplaced = reading.doubts.filter((doubt) => !doubt.taken).length;
    const wants = [reading.needs_depot && "Say where the depot is.", unplaced && `Place ${addressCount(unplaced)}.`, faults.length && `Mend ${counted(faults.length, "fault")}.`];
    setText(part("setup-state"), reading.stops == null ? wants.filter(Boolean).join(" ") : `${counted(reading.stops, "order")} read.`);
    part("setup-state").className = reading.stops == null ? "wanting" : "";
    part("setup-finish").classList.toggle("unready", reading.stops == null);
    setText(part("setup-finish"), store.day.plan ? "Apply" : "Plan routes");
    part("setup").classList.remove("loading");
  }

  const addressCount = (count) => `${count} address${count === 1 ? "" : "es"}`;

  part("depot").addEventListener("change", ({ target }) => ((setup.depot = target.value.trim()), revise()));
  part("service").addEventListener("change", ({ target }) => ((setup.service = target.valueAsNumber || 0), revise()));
  part("file-fields").addEventListener("change", revise);
  part("pick-depot").addEventListener("click", () => addresses.pickDepot());
  part("add-vehicle").addEventListener("click", () => {
    let number = setup.fleet.length + 1;
    while (setup.fleet.some(({ id }) => id === `Vehicle ${number}`)) number += 1;
    setup.fleet.push({ ...setup.fleet.at(-1), id: `Vehicle ${number}`, count: "1" });
    revise();
  });
  part("replace-files").addEventListener("click", () => part("newer-files").click());
  part("newer-files").addEventListener("change", attempt("The file could not be used", async ({ target }) => {
    const form = target.files.length && formOf(catalogue, [...target.files]);
    target.value = "";
    if (form) await inTurn(() => read(form));
  }));
  part("setup-cancel").addEventListener("click", attempt("The setup could not be left", () => inTurn(async () => {
    await request("DELETE", dayPath("/setup"));
    await onLeave(store.day.id);
  })));
  // The button is never disabled: the click that presses it may also be what ends the last edit.
  part("setup-finish").addEventListener("click", attempt(refused, async () => {
    const isNew = await inTurn(async () => {
      if (!setup) return false;
      if (reading.stops == null) {
        const obstacle = part("setup").querySelector(".card.wanting:not([hidden]), .faults");
        obstacle?.scrollIntoView({ block: "nearest" });
        return obstacle?.querySelector("input, button")?.focus();
      }
      const { plan } = store.day;
      await show(await ask("POST", dayPath("/setup/finish")));
      return !plan;
    });
    if (isNew) await optimise();
  }));

  return () => {
    const wanted = store.day?.in_setup ? store.day.id : null;
    if (wanted === opened) return;
    addresses?.remove();
    [opened, setup, reading, addresses, fleetShape] = [wanted, null, null, null, null];
    part("setup").classList.add("loading");
    setText(part("setup-state"), "Reading the orders…");
    if (wanted) attempt("The file could not be used", () => inTurn(() => read({})))();
  };
}
