// The form of one order: to add a late one, or to change, move or cancel one of the day's.
import { candidateButtons, candidatePins, lookUp, placeOf } from "./day-addresses.js";
import { ADDRESS, callsOf } from "./day-list.js";
import { Picker } from "./day-pins.js";
import { edit, laneOf, optimise, store } from "./day-store.js";
import { Refusal, part, setText } from "./session.js";

const { html, put, windowText } = Routeloom;
const PHONE = /phone|^t[eé]l|mobil/i;
const NOTE = /note|comment|remark|instruction/i;
// The column in which the reader of tables says that a place is a guess.
const GUESSED = "placed at";

/** Hours run on past 24, so that a time on the next day can be typed back in. */
export const clockText = (minutes) => [Math.floor(Math.round(minutes) / 60), Math.round(minutes) % 60].map((it) => `${it}`.padStart(2, "0")).join(":");

/** Returns the function that opens the form, for the stop at a position or for a new one. */
export function setUpOrders(server) {
  let form = null;
  part("order").addEventListener("close", () => part("order").open || form?.remove());
  part("order-form").addEventListener("submit", (event) => {
    event.preventDefault();
    form.carryOut(() => form.save(event.submitter?.value !== "later"));
  });
  return (position) => {
    form?.remove();
    form = new OrderForm(server, position);
  };
}

class OrderForm {
  constructor(server, position) {
    const { problem, day } = store;
    Object.assign(this, { server, position, stop: problem.stops[position], lane: laneOf(position), inputs: {}, candidates: [] });
    this.earth = problem.map === "earth";
    this.choices = html("div", { class: "choices", role: "status" });
    setText(part("order-heading"), this.stop?.id ?? "Add an order");
    part("order-faults").hidden = true;
    put(part("order-fields"), this.fields());
    const close = html("button", { type: "button", onclick: () => part("order").close() }, "Close");
    const cancel = () => this.carryOut(() => edit("amend", { stop: position }));
    const [primary, fits] = [(text) => html("button", { class: "primary" }, text), day.plan.routes.length > 0];
    // The first button that submits is the one that Enter presses; the style puts it last.
    put(
      part("order-buttons"),
      primary(this.stop ? "Save" : fits ? "Add and fit in" : "Add"),
      this.stop && html("button", { type: "button", class: "danger", onclick: cancel }, "Cancel this order"),
      close,
      !this.stop && fits && html("button", { value: "later" }, "Add, plan later"),
    );
    part("order-map").hidden = !problem.map;
    part("order").showModal();
    this.picker = problem.map && new Picker(part("order-map"), problem.map, server, (at) => this.setPlace(at));
    this.drawMap();
    if (this.stop && this.earth) this.picker.lookAt([this.stop.at]);
  }

  remove() {
    this.picker?.remove();
    this.picker = null;
  }

  field(key, title, value, attributes = {}, wide = false) {
    this.inputs[key] = html("input", { value: value ?? "", autocomplete: "off", ...attributes });
    return html("label", { class: wide && "wide" }, title, this.inputs[key]);
  }

  menu(key, title, options, chosen) {
    this.inputs[key] = html("select", {}, options.map(([value, text]) => html("option", { value, selected: value === chosen }, text)));
    return html("label", { class: "wide" }, title, this.inputs[key]);
  }

  fields() {
    const { stop, lane, earth } = this;
    const { units, stops, periods, map } = store.problem;
    const used = [...new Set(stops.flatMap((it) => Object.keys(it.data)))].filter((key) => key !== GUESSED);
    const [address, phone, note] = [[ADDRESS, "Address"], [PHONE, "Phone"], [NOTE, "Note"]].map(([like, key]) => used.find((it) => like.test(it)) ?? key);
    this.carried = [...new Set([address, phone, note, ...Object.keys(stop?.data ?? {})])].filter((key) => key !== GUESSED);
    const carried = (key, attributes) => this.field(`data:${key}`, key, stop?.data[key], attributes, true);
    const amount = { type: "number", min: 0, step: "any" };
    const clock = units.clock ? { pattern: "\\d{1,2}:[0-5]\\d", placeholder: "hh:mm" } : amount;
    const moment = (value) => (value == null ? "" : units.clock ? clockText(Math.max(0, value)) : value);
    const loads = (key, title, given) => units.loads.map((name, k) => this.field(`${key}:${k}`, name ? `${title} (${name})` : title, given?.[k] || "", amount));
    const services = stops.map((it) => it.service).sort((a, b) => a - b);
    const lanes = store.day.lanes.filter(({ period }) => period === stop?.period).map(({ key, title }) => [key, title]);
    const onchange = () => this.server.map && earth && (this.finding = this.find(this.inputs[`data:${address}`].value));
    const before = lane?.reloads && callsOf(store.day.plan.routes[lane.route]).filter((halt) => halt.call != null);
    const checked = before && before[before.findIndex((halt) => halt.position === this.position) - 1]?.kind === "reload";
    return [
      !stop && this.field("id", "Name or number", "", { required: true, maxlength: 200 }, true),
      !stop && periods.length > 1 && this.menu("period", "Period", periods.map((period, k) => [k, period ?? "None"]), 0),
      stop && this.menu("lane", "Route", [["", "Not planned"], ...lanes], lane?.key ?? ""),
      carried(address, { onchange }),
      this.choices,
      map && this.field("at", earth ? "Latitude, longitude" : "X, Y", stop && this.placeText(stop.at), { placeholder: "Or click the map", onchange: () => this.drawMap() }, true),
      loads("demand", "Deliver", stop?.demand),
      loads("pickup", "Collect", stop?.returns),
      units.timed && [
        this.field("from", "Earliest", moment(stop?.window[0]), clock),
        this.field("to", "Latest", moment(stop?.window[1]), clock),
        stop?.windows && html("p", { class: "note wide" }, `A time here replaces its windows ${stop.windows.map((it) => windowText(units, it)).join(", ")}.`),
        this.field("service", "Minutes at the stop", stop?.service ?? services[services.length >> 1], amount),
      ],
      before && this.field("reload", "Reload before this stop", "", { type: "checkbox", checked }),
      this.carried.slice(1).map((key) => carried(key)),
    ];
  }

  placeText = ([x, y]) => (this.earth ? `${y.toFixed(6)}, ${L.Util.wrapNum(x, [-180, 180], true).toFixed(6)}` : `${x}, ${y}`);

  place() {
    const numbers = this.inputs.at?.value.split(/[,;\s]+/).filter(Boolean).map(Number) ?? [];
    if (numbers.length !== 2 || !numbers.every(Number.isFinite)) return null;
    return this.earth ? numbers.reverse() : numbers;
  }

  setPlace(at) {
    this.inputs.at.value = at ? this.placeText(at) : "";
    this.drawMap();
  }

  drawMap() {
    const { stops, depots } = store.problem;
    this.picker?.show(stops, depots, [...candidatePins(this.candidates), { at: this.place(), kind: "chosen" }]);
  }

  /** A sure match is taken. Any other must be picked, so that an order never goes to a guess unseen. */
  async find(text) {
    if (!text.trim()) return;
    const match = await lookUp(text).catch(({ faults }) => ({ candidates: [], doubt: faults[0] }));
    const sure = match.confidence === "sure" && match.candidates.length > 0;
    this.candidates = sure ? [] : match.candidates;
    const said = sure ? `Found: ${match.candidates[0].label}` : `Not sure: ${match.doubt || "it was not found"}. ${this.candidates.length ? "Pick one, or click" : "Click"} the map.`;
    put(this.choices, html("p", { class: sure ? "note" : "guess" }, said), candidateButtons(this.candidates, (at) => this.setPlace(at)));
    this.setPlace(sure ? placeOf(match.candidates[0]) : null);
    this.picker?.lookAt((sure ? match.candidates.slice(0, 1) : match.candidates).map(placeOf));
  }

  /** The keys of a new stop, or those of an old one that were changed. */
  values() {
    const { inputs, stop } = this;
    const { units } = store.problem;
    const changed = (...keys) => keys.some((key) => inputs[key] && (!stop || inputs[key].value !== inputs[key].defaultValue));
    const values = {};
    if (changed("at")) {
      const at = this.place();
      if (!at) throw new Refusal([`The order needs a place: click the map, or type its ${this.earth ? "latitude and longitude" : "x and y"}.`], 400);
      Object.assign(values, this.earth ? { lon: at[0], lat: at[1] } : { x: at[0], y: at[1] });
    }
    for (const load of ["demand", "pickup"]) {
      const keys = units.loads.map((name, k) => `${load}:${k}`);
      if (changed(...keys)) values[load] = keys.map((key) => inputs[key].valueAsNumber || 0);
    }
    const moment = ({ value }) => (value === "" ? null : units.clock ? value : Number(value));
    if (changed("from", "to")) Object.assign(values, { window: [inputs.from, inputs.to].map(moment), windows: [] });
    if (changed("service")) values.service = inputs.service.valueAsNumber || 0;
    const retyped = this.carried.filter((key) => changed(`data:${key}`));
    if (retyped.length || (changed("at") && GUESSED in stop.data)) {
      const data = { ...stop?.data, ...Object.fromEntries(retyped.map((key) => [key, inputs[`data:${key}`].value.trim()])) };
      values.data = Object.fromEntries(Object.entries(data).filter(([key, value]) => value !== "" && !(key === GUESSED && changed("at"))));
    }
    return values;
  }

  /** Returns what is left to do once the form has closed. */
  async save(fitIn) {
    await this.finding;
    const { inputs, position: stop, lane } = this;
    const values = this.values();
    if (!this.stop) {
      await edit("amend", { id: inputs.id.value.trim(), period: store.problem.periods[inputs.period?.value ?? 0], values });
      return fitIn && store.day.plan.routes.length > 0 && (() => optimise({ keepRoutes: true }));
    }
    if (Object.keys(values).length) await edit("amend", { stop, values });
    const wanted = inputs.lane.value === "" ? null : Number(inputs.lane.value);
    if (wanted !== (lane?.key ?? null)) await edit("move", { stop, lane: wanted });
    else if (inputs.reload && inputs.reload.checked !== inputs.reload.defaultChecked) await edit("reload", { stop, on: inputs.reload.checked });
    return null;
  }

  async carryOut(action) {
    if (this.working) return;
    this.working = true;
    try {
      const sequel = await action();
      part("order").close();
      if (sequel) await sequel();
    } catch (error) {
      if (!error.faults) throw error;
      Object.assign(put(part("order-faults"), error.faults.map((fault) => html("div", {}, fault))), { hidden: false });
    } finally {
      this.working = false;
    }
  }
}
