
// The map. Leaflet pans, zooms and shows tiles; one canvas holds all routes, so that thousands of stops stay smooth.
Routeloom.RouteMap = (() => {
  "use strict";
  const { html, put, tooltip, visits, pauses, visitLines, stopLines, Streets } = Routeloom;
  const [INK, ALARM, FAINT] = ["#1c2430", "#c81e1e", "#7a8494"];
  const NUMBERED_STOPS = 120;
  const REACH = 12;
  // Where a number may go if its own place is taken, nearest first.
  const SHIFTS = [7, 14, 21, 28, 35].flatMap((pixels) =>
    Array.from({ length: 12 }, (_, k) => [pixels * Math.cos((k * Math.PI) / 6), pixels * Math.sin((k * Math.PI) / 6)]),
  );
  const NO_REFERER =
    "OpenStreetMap gives its street map only to pages on a web server. " +
    "Serve this file over HTTP, use routeloom ui, or name another provider with --tiles.";

  return class RouteMap {
    /** `onSelect(index or null)` hears of a click on a route's stop, `onPlace([x, y])` of any click or Enter. */
    constructor(container, problem, { tiles, onSelect, onPlace, wheel = true } = {}) {
      Object.assign(this, { problem, plan: null, selected: null, period: null, marks: [], moved: false });
      const earth = problem.map === "earth";
      this.canvas = html("canvas", { class: "routes" });
      this.frame = html("div", { class: "map", role: "application", "aria-label": "Map. Arrow keys pan; + and - zoom." });
      this.notice = html("p", { class: "map-notice", role: "status", hidden: true });
      const tools = html("div", { class: "map-tools" });
      put(container, html("div", { class: "map-box" }, this.frame, tools, this.notice));
      this.map = L.map(this.frame, {
        crs: earth ? L.CRS.EPSG3857 : L.CRS.Simple,
        minZoom: earth ? 0 : -40,
        maxZoom: earth ? 19 : 30,
        zoomSnap: 0,
        zoomAnimation: false,
        fadeAnimation: false,
        trackResize: false,
        doubleClickZoom: !onPlace,
        scrollWheelZoom: wheel,
      });
      this.map.attributionControl.setPrefix("Leaflet");
      // Leaflet takes a credit as HTML.
      if (problem.credit) this.map.attributionControl.addAttribution(html("span", {}, problem.credit).innerHTML);
      this.frame.append(this.canvas);
      if (earth) L.control.scale({ imperial: false }).addTo(this.map);
      const fit = html("button", { type: "button", onclick: () => this.fit() }, "Fit");
      put(tools, problem.periods.length > 1 && this.periodChoice(), earth && tiles && this.tileSwitch(tiles), fit);
      this.listen(onSelect, onPlace, wheel);
      this.fit();
      this.observer = new ResizeObserver(() => this.resize());
      this.observer.observe(this.frame);
    }

    listen(onSelect, onPlace, wheel) {
      const place = ({ lng, lat }) => onPlace([lng, lat]);
      this.map.on("move zoom", () => {
        this.moved = true;
        this.paint();
      });
      this.map.on("mousemove", (event) => tooltip(event.originalEvent, this.markAt(event.containerPoint)?.lines()));
      this.map.on("mouseout movestart", () => tooltip());
      this.map.on("click", (event) =>
        onPlace ? place(event.latlng) : onSelect?.(this.markAt(event.containerPoint)?.route ?? null),
      );
      if (onPlace) {
        this.frame.classList.add("placing");
        this.frame.addEventListener("keydown", (event) => {
          if (event.key === "Enter" && event.target === this.frame) place(this.map.getCenter());
        });
      }
      if (!wheel) {
        // In a long page the wheel scrolls, until the map is clicked.
        this.map.on("focus", () => this.map.scrollWheelZoom.enable());
        this.map.on("blur", () => this.map.scrollWheelZoom.disable());
      }
    }

    periodChoice() {
      const { periods } = this.problem;
      const options = ["All periods", ...periods.map((period) => period ?? "No period")];
      const onchange = ({ target }) => {
        this.period = target.selectedIndex ? target.selectedIndex - 1 : null;
        this.paint();
      };
      return html("select", { "aria-label": "Period", onchange }, options.map((label) => html("option", {}, label)));
    }

    tileSwitch({ url, credit, on }) {
      const attribution = html("span", {}, credit).innerHTML;
      const layer = L.tileLayer(url, { attribution, maxZoom: 19, opacity: 0.7, referrerPolicy: "origin" });
      const warn = (text) => Object.assign(this.notice, { textContent: text, hidden: !text });
      layer.on("tileerror", () => warn("Some street tiles could not be loaded."));
      // OpenStreetMap's policy demands a Referer, which neither a page from disk nor a sandboxed frame can send.
      const barred = !/^https?:/.test(self.origin) && /^https?:\/\/([^/]*\.)?(openstreetmap|osm)\.org[:/]/i.test(url);
      const toggle = (wanted) => {
        warn(wanted && barred ? NO_REFERER : "");
        box.checked = wanted && !barred;
        if (box.checked) layer.addTo(this.map);
        else layer.remove();
        this.tiled = box.checked;
        if (this.observer) this.paint();
      };
      const box = html("input", { type: "checkbox", onchange: () => toggle(box.checked) });
      toggle(on);
      const caption = this.problem.streets ? " Online map" : " Street map";
      return html("label", { title: "Fetches map tiles, which tells their server the area shown" }, box, caption);
    }

    show({ problem = this.problem, plan = this.plan, selected = this.selected }) {
      Object.assign(this, { problem, plan, selected });
      this.paint();
    }

    /** Bring all places into view, or else the problem's `extent`. */
    fit() {
      const { extent, depots, stops } = this.problem;
      const points = extent ?? [...depots, ...stops].map((place) => place.at).filter(Boolean);
      const bounds = L.latLngBounds(points.map(([x, y]) => [y, x]));
      const lone = bounds.getNorthEast().equals(bounds.getSouthWest());
      const maxZoom = this.problem.map === "earth" ? 17 : lone ? 2 : 30;
      // The buttons lie over the top left corner, and the credit of the streets over the bottom.
      const padding = this.problem.streets ? { paddingTopLeft: [64, 56], paddingBottomRight: [28, 36] } : { padding: [28, 28] };
      if (this.frame.clientHeight > 100) this.map.fitBounds(bounds, { ...padding, maxZoom, animate: false });
      else this.map.setView(bounds.getCenter(), 0, { animate: false });
      this.moved = false;
    }

    resize() {
      const moved = this.moved;
      this.map.invalidateSize({ animate: false });
      if (!moved) this.fit();
      this.paint();
    }

    remove() {
      this.observer.disconnect();
      this.map.remove();
      tooltip();
    }

    markAt({ x, y }) {
      let [nearest, least] = [null, REACH];
      for (const mark of this.marks) {
        const distance = Math.hypot(mark.x - x, mark.y - y);
        if (distance <= least) [nearest, least] = [mark, distance];
      }
      return nearest;
    }

    paint() {
      const { problem, plan, canvas } = this;
      const size = this.map.getSize();
      const scale = Math.max(this.printing ? 3 : 1, devicePixelRatio);
      Object.assign(canvas, { width: size.x * scale, height: size.y * scale });
      const pen = canvas.getContext("2d");
      pen.scale(scale, scale);
      Object.assign(pen, { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
      pen.font = "600 10px system-ui, sans-serif";

      const ground = new Streets(this.map, pen);
      const streets = !this.tiled && problem.streets;
      if (streets) ground.paint(streets);

      const locate = ({ at }) => at && this.map.latLngToContainerPoint([at[1], at[0]]);
      const shown = (item) => this.period == null || item.period === problem.periods[this.period];
      const stops = problem.stops.map(locate);
      const depots = problem.depots.map(locate);
      const inView = (at, k) => at && at.x > 0 && at.y > 0 && at.x < size.x && at.y < size.y && shown(problem.stops[k]);
      const crowd = stops.filter(inView).length * Math.max(1, 350000 / (size.x * size.y));
      const radius = crowd <= NUMBERED_STOPS ? 8 : Math.max(1.2, Math.min(4.5, 95 / Math.sqrt(crowd)));
      this.marks = [];
      const mark = (at, lines, stop, route) => at && this.marks.push({ x: at.x, y: at.y, lines, stop, route });

      if (!plan) {
        problem.stops.forEach((stop, k) => {
          if (!shown(stop) || !stops[k]) return;
          dot(pen, stops[k], Math.min(radius, 5), "#5b7090", stop.pickup);
          mark(stops[k], () => [stop.id, ...stopLines(problem.units, stop)], k);
        });
      }
      const routes = (plan?.routes ?? []).map((route, index) => ({ route, index }));
      const chosen = routes.filter(({ index }) => index === this.selected);
      const others = routes.filter(({ route, index }) => index !== this.selected && shown(route));
      for (const [group, alpha, reach] of [[others, chosen.length ? 0.2 : 1, radius], [chosen, 1, 8]]) {
        for (const { route } of group) line(pen, route, ground.legs(route), stops, depots, reach, alpha);
        pen.globalAlpha = alpha;
        const served = group.flatMap(({ route }) => route.stops).filter((position) => inView(stops[position], position));
        const moved = reach === 8 && served.length <= NUMBERED_STOPS ? spread(served, stops, depots) : new Map();
        for (const { route } of group) {
          for (const position of route.stops) if (moved.has(position)) pin(pen, stops[position], moved.get(position), route.colour);
        }
        for (const { route, index } of group) {
          route.stops.forEach((position, k) => {
            const at = moved.get(position) ?? stops[position];
            if (at) dot(pen, at, reach, route.colour, problem.stops[position].pickup, reach === 8 && k + 1);
            mark(at, () => visitLines(problem.units, route, visits(problem, route)[k]), position, index);
          });
        }
      }
      pen.globalAlpha = 1;
      for (const { stop, reason, required } of plan?.unserved ?? []) {
        if (!stops[stop] || !shown(problem.stops[stop])) continue;
        cross(pen, stops[stop], Math.max(4.5, radius * 0.7), required ? ALARM : FAINT);
        mark(stops[stop], () => [problem.stops[stop].id, `Not served: ${reason}`], stop);
      }
      depots.forEach((at, k) => {
        if (at) square(pen, at);
        mark(at, () => [problem.depots[k].id, "Depot"]);
      });
      if (streets) ground.label(streets, crowd <= NUMBERED_STOPS ? this.marks : depots.filter(Boolean));
    }
  };

  function trace(pen, points, width) {
    pen.lineWidth = width;
    pen.beginPath();
    for (const at of points) if (at) pen.lineTo(at.x, at.y);
    pen.stroke();
  }

  /** `legs` are the route's shapes along the roads, if it has any. */
  function line(pen, route, legs, stops, depots, radius, alpha) {
    const width = Math.min(legs ? 3 : 2.2, radius / 2);
    const ends = [{ before: 0, depot: route.home }, ...pauses(route, "reload"), { before: route.stops.length, depot: route.finish }];
    ends.slice(1).forEach((end, trip) => {
      const points = route.stops.slice(ends[trip].before, end.before).map((position) => stops[position]);
      const first = ends[trip].before + trip - (route.home == null ? 1 : 0);
      const last = first + points.length;
      const [out, between, back] = legs
        ? [legs[first] ?? [], legs.slice(first + 1, last).flat(), legs[last] ?? []]
        : [[depots[ends[trip].depot], points[0]], points, [points.at(-1), depots[end.depot]]];
      Object.assign(pen, { strokeStyle: route.colour, globalAlpha: alpha });
      trace(pen, between, width);
      // Drawn faintly, the legs to and from a depot do not bury the rest. The way back is dashed.
      pen.globalAlpha = alpha * (radius === 8 ? 0.8 : 0.22);
      trace(pen, out, width * 0.7);
      if (radius === 8) pen.setLineDash([5, 4]);
      trace(pen, back, width * 0.7);
      pen.setLineDash([]);
    });
  }

  /** Free spots nearby, by position, for those of the numbered stops that would cover another stop or a depot. */
  function spread(positions, stops, depots) {
    const [taken, moved] = [depots.filter(Boolean), new Map()];
    const claim = (at) => taken.every(({ x, y }) => Math.hypot(x - at.x, y - at.y) >= 15) && taken.push(at);
    for (const position of positions.filter((position) => !claim(stops[position]))) {
      const spot = SHIFTS.map((shift) => stops[position].add(shift)).find(claim);
      if (spot) moved.set(position, spot);
    }
    return moved;
  }

  /** Ties a number that was moved aside to the stop's true place. */
  function pin(pen, place, number, colour) {
    pen.strokeStyle = colour;
    trace(pen, [place, number], 1);
    dot(pen, place, 2.5, colour);
  }

  /** A stop: round, or a diamond if goods are collected there. */
  function dot(pen, { x, y }, radius, colour, collects, label) {
    Object.assign(pen, { fillStyle: colour, strokeStyle: "white", lineWidth: 1 });
    pen.beginPath();
    const tip = 1.35 * radius;
    if (collects) for (const [right, down] of [[tip, 0], [0, tip], [-tip, 0], [0, -tip]]) pen.lineTo(x + right, y + down);
    else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.closePath();
    pen.fill();
    if (!label) return;
    pen.stroke();
    pen.fillStyle = "white";
    pen.fillText(label, x, y + 0.5, 14);
  }

  function cross(pen, { x, y }, arm, colour) {
    for (const [shade, width] of [["white", 6], [colour, 2.5]]) {
      pen.strokeStyle = shade;
      for (const side of [arm, -arm]) trace(pen, [{ x: x - arm, y: y - side }, { x: x + arm, y: y + side }], width);
    }
  }

  function square(pen, { x, y }) {
    Object.assign(pen, { fillStyle: INK, strokeStyle: "white", lineWidth: 2 });
    pen.fillRect(x - 8, y - 8, 16, 16);
    pen.strokeRect(x - 8, y - 8, 16, 16);
    pen.fillStyle = "white";
    pen.fillText("D", x, y + 0.5);
  }
})();
