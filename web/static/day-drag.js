// Dragging a stop between the list, the timeline and the map. The server tells what each drop would do.
import { isBusy, laneOf, store, trial, tryEdit } from "./day-store.js";

const { html, put } = Routeloom;
// In pixels: how far a press must travel to be a drag, and how near an edge scrolling begins.
const [SLACK, EDGE] = [5, 36];
const SHOWN_FAULTS = 3;

/** `stopAt(x, y)` finds a stop on the map. `onPoint` and `onClick` hear of the stop that is pointed at or clicked. */
export function listenForDrags(area, { stopAt, onPoint, onClick, describe }) {
  let press = null;
  let drag = null;

  function stopUnder({ target, clientX, clientY }) {
    const node = target.closest("[data-stop]");
    return node ? Number(node.dataset.stop) : stopAt(clientX, clientY);
  }

  area.addEventListener("pointerdown", (event) => {
    const stop = stopUnder(event);
    if (event.button || stop == null || isBusy() || event.target.closest(".icon")) return;
    const source = event.target.closest("#map") ? "map" : "list";
    // A finger on a row or on the map scrolls or pans, unless it has the grip.
    const draggable = event.pointerType !== "touch" || Boolean(event.target.closest(".grip, .block"));
    press = { stop, source, draggable, x: event.clientX, y: event.clientY };
  }, true);
  // The map must not pan under a stop that is being picked up.
  area.addEventListener("mousedown", (event) => press?.source === "map" && event.stopPropagation(), true);
  area.addEventListener("pointermove", (event) => press || onPoint(stopUnder(event)));
  area.addEventListener("pointerleave", () => press || onPoint(null));

  addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
    if (!press || (!drag && Math.hypot(x - press.x, y - press.y) < SLACK)) return;
    if (!press.draggable) return void (press = null);
    drag ??= new Drag(press.stop, stopAt, describe);
    drag.moveTo(x, y);
  });

  function end(dropped) {
    const [pressed, dragged] = [press, drag];
    press = drag = null;
    dragged?.remove();
    if (!pressed || !dropped) return;
    // The click that follows the release must not land on what this opens.
    if (!dragged) setTimeout(onClick, 0, pressed.stop, pressed.source);
    else if (dragged.move) tryEdit("move", dragged.move);
  }

  addEventListener("pointerup", () => end(true));
  addEventListener("pointercancel", () => end(false));
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !drag) return;
    event.preventDefault();
    end(false);
  }, true);
}

class Drag {
  constructor(stop, stopAt, describe) {
    Object.assign(this, { stop, stopAt, describe, move: null, trials: new Map(), asking: false });
    this.outcome = html("div");
    this.ghost = html("div", { id: "ghost", role: "status" }, html("b", {}, store.problem.stops[stop].id), this.outcome);
    this.marker = html("div", { id: "marker", hidden: true });
    document.body.append(this.marker, this.ghost);
    document.body.classList.add("dragging");
    this.timer = setInterval(() => this.scroll(), 30);
  }

  remove() {
    clearInterval(this.timer);
    for (const node of [this.ghost, this.marker]) node.remove();
    document.body.classList.remove("dragging");
  }

  moveTo(x, y) {
    Object.assign(this, { x, y });
    const { place, box } = this.target(x, y) ?? {};
    this.move = place ? { stop: this.stop, ...place } : null;
    this.marker.hidden = !box;
    for (const side of box ? ["left", "top", "width", "height"] : []) this.marker.style[side] = `${box[side]}px`;
    this.tell();
  }

  /** The place that a drop here means, with a box that marks it; nothing if that would change nothing. */
  target(x, y) {
    const under = document.elementFromPoint(x, y);
    const whole = under?.closest("[data-lane], [data-unplanned]");
    if (!whole) {
      const other = this.stopAt(x, y);
      const lane = other != null && other !== this.stop && laneOf(other);
      return lane ? { place: { lane: lane.key }, box: { left: x - 14, top: y - 14, width: 28, height: 28 } } : null;
    }
    const box = whole.getBoundingClientRect();
    if (!whole.dataset.lane) return laneOf(this.stop) && { place: { lane: null }, box };
    const lane = Number(whole.dataset.lane);
    const row = under.closest("[data-calls]");
    const calls = [...(row?.querySelectorAll("[data-call]") ?? [])];
    if (!calls.length) return { place: { lane }, box };
    const down = row.dataset.calls === "down";
    const boxes = calls.map((call) => call.getBoundingClientRect());
    const before = boxes.filter((it) => (down ? it.top + it.height / 2 < y : it.left + it.width / 2 < x)).length;
    if ([calls[before], calls[before - 1]].some((call) => call?.dataset.stop === `${this.stop}`)) return null;
    const [next, last, { left, top, width, height }] = [boxes[before], boxes.at(-1), row.getBoundingClientRect()];
    const line = down ? { left, width, top: (next?.top ?? last.bottom) - 2, height: 4 } : { top, height, left: (next?.left ?? last.right + 4) - 4, width: 4 };
    return { place: { lane, before }, box: line };
  }

  /** One trial is asked for at a time, and then the one for wherever the pointer has got to. */
  async tell() {
    const key = JSON.stringify(this.move);
    this.show(this.trials.get(key));
    if (!this.move || this.trials.has(key) || this.asking) return;
    this.asking = true;
    this.trials.set(key, await trial("move", this.move));
    this.asking = false;
    if (this.ghost.isConnected) await this.tell();
  }

  show(result) {
    const { ghost, move, x, y } = this;
    const lane = store.day.lanes.find(({ key }) => key === move?.lane);
    const where = move && (lane ? `${lane.title}${move.before == null ? ", at the best place" : ""}` : "Off its route");
    const faults = result?.refusal ? [result.refusal] : (result?.faults ?? []);
    put(
      this.outcome,
      where && html("div", {}, where, result?.change != null && html("b", { class: "change" }, this.describe(result.change))),
      faults.slice(0, SHOWN_FAULTS).map((text) => html("div", { class: "fault" }, text)),
      faults.length > SHOWN_FAULTS && html("div", { class: "fault" }, `and ${faults.length - SHOWN_FAULTS} more`),
    );
    this.marker.classList.toggle("bad", faults.length > 0);
    const beside = (at, size, room) => Math.max(4, at + size + 24 > room ? at - size - 16 : at + 16);
    Object.assign(ghost.style, { left: `${beside(x, ghost.offsetWidth, innerWidth)}px`, top: `${beside(y, ghost.offsetHeight, innerHeight)}px` });
  }

  scroll() {
    const { x, y } = this;
    const pane = document.elementFromPoint(x, y)?.closest("#list, #timeline");
    const own = pane && pane.scrollHeight > pane.clientHeight + 1;
    const { top, bottom } = own ? pane.getBoundingClientRect() : { top: 0, bottom: innerHeight };
    const step = (Math.max(0, y - bottom + EDGE) - Math.max(0, top + EDGE - y)) / 2;
    if (!step) return;
    (own ? pane : window).scrollBy(0, step);
    this.moveTo(x, y);
  }
}
