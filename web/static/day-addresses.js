// Placing the depot, and the addresses that the map is unsure of.
import { Picker } from "./day-pins.js";
import { ask, attempt, part, redraw, setText } from "./session.js";

const { html, put } = Routeloom;
const DEPOT = Symbol("depot");
const LETTERS = "ABCDEFGH";

export const placeOf = ({ lat, lon }) => [lon, lat];
export const candidatePins = (candidates) => candidates.slice(0, LETTERS.length).map((it, k) => ({ at: placeOf(it), kind: "candidate", label: LETTERS[k] }));
export const candidateButtons = (candidates, onPick) =>
  candidates.slice(0, LETTERS.length).map((it, k) =>
    html("button", { type: "button", class: "candidate", onclick: () => onPick(placeOf(it), it) }, html("b", {}, LETTERS[k]), " ", it.label));
export const lookUp = (text) => ask("GET", `page/address?text=${encodeURIComponent(text)}`);

export class Addresses {
  /** Edits the depot and the places of `setup`, and then calls `onChange`. */
  constructor(server, setup, onChange) {
    // `active` is the address, or the depot, that a click on the map places.
    Object.assign(this, { server, setup, onChange, active: null, candidates: [], picker: null, needsNext: true });
  }

  remove() {
    this.picker?.remove();
  }

  show(reading) {
    const { setup } = this;
    this.reading = reading;
    this.picker ??= new Picker(part("setup-map"), "earth", this.server, (at) => this.place(at));
    const doubts = new Map(reading.doubts.map((doubt) => [doubt.address, doubt]));
    const placed = Object.keys(setup.places).filter((address) => !doubts.has(address)).map((address) => ({ address, placed: true }));
    this.entries = [...[...doubts.values()].sort((a, b) => a.taken - b.taken), ...placed];
    const open = this.entries.find((entry) => !entry.placed);
    const stale = this.active === DEPOT ? !this.asked && !reading.needs_depot : !this.entries.some(({ address }) => address === this.active);
    if (this.needsNext || stale) this.activate(reading.needs_depot ? DEPOT : open?.address);
    else this.draw();
    this.needsNext = false;
  }

  pickDepot() {
    this.asked = this.active !== DEPOT;
    this.activate(this.asked ? DEPOT : null);
    if (this.asked) this.picker.view.frame.focus();
  }

  activate(active = null) {
    const chosen = Object.hasOwn(this.setup.places, active) && this.setup.places[active];
    const candidates = this.entries.find(({ address }) => address === active)?.candidates ?? [];
    Object.assign(this, { active, candidates, query: null });
    this.draw();
    if (chosen || candidates.length) this.picker.lookAt(chosen ? [[...chosen].reverse()] : candidates.map(placeOf));
    else if (active !== DEPOT) this.picker.view.fit();
  }

  place([lon, lat]) {
    if (this.active == null) return;
    if (this.active === DEPOT) part("depot").value = this.setup.depot = `${lat.toFixed(6)}, ${lon.toFixed(6)}`;
    else this.setup.places[this.active] = [lat, lon];
    Object.assign(this, { needsNext: true, asked: false });
    this.onChange();
  }

  draw() {
    const { reading, entries, active, setup } = this;
    const open = entries.filter((entry) => !entry.placed);
    part("pick-depot").setAttribute("aria-pressed", active === DEPOT);
    part("setup-addresses").hidden = !entries.length;
    part("setup-addresses").classList.toggle("wanting", open.some((entry) => !entry.taken));
    setText(part("addresses-heading"), open.length ? `Addresses to check (${open.length})` : "Addresses placed by hand");
    redraw(part("addresses"), () => put(part("addresses"), entries.map((entry) => this.row(entry))));
    const chosen = Object.entries(setup.places).map(([address, [lat, lon]]) => ({ at: [lon, lat], kind: address === active ? "chosen" : "ring" }));
    const typed = /^(-?[\d.]+),\s*(-?[\d.]+)$/.exec(setup.depot)?.slice(1).map(Number).reverse();
    const at = reading.depot ?? (typed?.every(Number.isFinite) && typed);
    const depots = at ? [{ id: "Depot", at }] : [];
    this.picker.show(reading.points.map((point) => ({ id: "An order", at: point })), depots, [...chosen, ...candidatePins(this.candidates)]);
    part("setup-map").dataset.hint = active === DEPOT ? "Click where the depot is" : active == null ? "" : `Click where “${active}” is`;
  }

  row({ address, id, cause, taken, placed }) {
    const isActive = address === this.active;
    const [tone, state] = placed ? ["complete", "Placed"] : taken ? ["guessed", "Guessed"] : ["partial", "Not placed"];
    const head = { class: "address", "aria-expanded": String(isActive), "data-key": address, onclick: () => this.activate(isActive ? null : address) };
    const search = attempt("The address was not looked up", async ({ target }) => {
      this.query = target.elements[0].value;
      this.candidates = (await lookUp(this.query)).candidates;
      this.draw();
      this.picker.lookAt(this.candidates.map(placeOf));
    });
    return html(
      "li",
      { class: isActive && "active" },
      html("button", head, html("span", {}, html("b", {}, address), id && html("small", {}, ` ${id}`)), html("span", { class: `verdict ${tone}` }, state)),
      isActive && html(
        "div",
        { class: "choices" },
        cause && this.query == null && html("p", { class: "note" }, `${cause[0].toUpperCase()}${cause.slice(1)}.${taken ? " A is used unless you choose." : ""}`),
        this.query != null && !this.candidates.length && html("p", { class: "note" }, "That was not found either."),
        candidateButtons(this.candidates, (at) => this.place(at)),
        html("form", { class: "row", onsubmit: search }, html("input", { value: this.query ?? address, "aria-label": "Search the map", "data-key": "search" }), html("button", {}, "Search")),
      ),
    );
  }
}
