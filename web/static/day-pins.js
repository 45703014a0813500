// Marks on top of a map, and a map on which the user picks a place.
import { ask } from "./session.js";

const { html, put, RouteMap } = Routeloom;
const WORLD = [[-130, -45], [150, 65]];
// From this zoom on, the streets around the centre are fetched: a large map's overview leaves the small ones out.
const DETAIL_ZOOM = 15;
let overview;

export class Pins {
  constructor({ map, frame }) {
    Object.assign(this, { map, pins: [], layer: frame.appendChild(html("div", { class: "pins" })) });
    map.on("move zoom resize", () => this.show(this.pins));
  }

  /** Each pin has a place `at`, a `kind` and perhaps a `label`. */
  show(pins) {
    this.pins = pins.filter((pin) => pin.at);
    put(this.layer, this.pins.map(({ at, kind, label }) => {
      const { x, y } = this.map.latLngToContainerPoint([at[1], at[0]]);
      return html("i", { class: `pin ${kind}`, style: { left: `${x}px`, top: `${y}px` } }, label);
    }));
  }
}

export class Picker {
  /** `onPlace([x, y])` hears of a click, or of Enter at the centre. On the earth, x is the longitude. */
  constructor(container, ground, server, onPlace) {
    const earth = ground === "earth";
    this.scene = { map: ground, extent: WORLD, periods: [null], units: { loads: [] }, depots: [], stops: [] };
    if (earth && server.map) this.scene.streets = { scale: 1, lines: {}, towns: [] };
    const round = (value) => Number(value.toFixed(earth ? 6 : 2));
    const place = ([x, y]) => onPlace([round(earth ? L.Util.wrapNum(x, [-180, 180]) : x), round(y)]);
    this.view = new RouteMap(container, this.scene, { tiles: server.tiles, onPlace: place });
    this.view.frame.setAttribute("aria-label", "Map. Arrow keys pan; Enter picks the place at the centre.");
    this.pins = new Pins(this.view);
    if (earth && server.map) this.addStreets();
  }

  async addStreets() {
    const { view } = this;
    const whole = await (overview ??= ask("GET", "page/streets"));
    if (this.removed) return;
    view.map.attributionControl.addAttribution(html("span", {}, whole.credit).innerHTML);
    this.whole = whole.streets?.extent;
    this.update({ streets: whole.streets });
    let wanted = null;
    const follow = async () => {
      const { lat, lng } = view.map.getCenter();
      const near = view.map.getZoom() >= DETAIL_ZOOM ? `${lat.toFixed(2)},${lng.toFixed(2)}` : null;
      if (near === wanted) return;
      wanted = near;
      const { streets } = near ? await ask("GET", `page/streets?near=${near}`).catch(() => whole) : whole;
      if (near === wanted && !this.removed) this.update({ streets });
    };
    view.map.on("moveend", follow);
    await follow();
  }

  /** Show stops as dots and depots as squares, each given by its `id` and its place `at`. */
  show(stops, depots, pins = []) {
    const open = [null, null];
    this.update({ depots, stops: stops.map(({ id, at }) => ({ id, at, window: open, soft: open })) });
    this.pins.show(pins);
  }

  update(changes) {
    const scene = { ...this.scene, ...changes };
    this.scene = { ...scene, extent: scene.stops.length + scene.depots.length ? null : (this.whole ?? WORLD) };
    this.view.show({ problem: this.scene });
    if (!this.view.moved) this.view.fit();
  }

  lookAt(points) {
    this.view.map.invalidateSize({ animate: false });
    if (points.length) this.view.map.fitBounds(points.map(([x, y]) => [y, x]), { padding: [50, 50], maxZoom: 16, animate: false });
  }

  remove() {
    this.removed = true;
    this.view.remove();
  }
}
