// A map file's own streets, water and names, painted beneath the routes.
Routeloom.Streets = (() => {
  "use strict";
  const [LAND, WATER, LABEL] = ["#e9ece4", "#b9d6ec", "#5a6575"];
  // In the order of painting. `width` is in pixels at zoom 15, and `from` is the least zoom that shows the kind.
  const KINDS = {
    river: { colour: WATER, width: 4, from: 0 },
    path: { colour: "#cdd0c4", width: 0.9, from: 13.5 },
    rail: { colour: "#aeb4bd", width: 1.2, from: 10 },
    street: { colour: "white", edge: "#c8ccc4", width: 3.6, from: 10.5, named: 15.3 },
    main: { colour: "white", edge: "#b2b7b3", width: 5.2, from: 0, named: 14.3 },
    major: { colour: "#fbf1cf", edge: "#d3c596", width: 6.5, from: 0, named: 14.3 },
  };
  const decoded = new WeakMap();

  /** A line that is given as steps, in the world's pixels at zoom 0, with its bounds. */
  function unpack(steps, scale, first = 0) {
    const points = [];
    for (let k = first, lon = 0, lat = 0; k < steps.length; k += 2) {
      lon += steps[k];
      lat += steps[k + 1];
      points.push(L.CRS.EPSG3857.latLngToPoint(L.latLng(lat / scale, lon / scale), 0));
    }
    return { points, bounds: L.bounds(points) };
  }

  function once(owner, make) {
    if (!decoded.has(owner)) decoded.set(owner, make());
    return decoded.get(owner);
  }

  /** One painting of one view of the map. */
  return class Streets {
    constructor(map, pen) {
      const [zoom, size] = [map.getZoom(), map.getSize()];
      const factor = 2 ** zoom;
      const corner = map.containerPointToLayerPoint([0, 0]).add(map.getPixelOrigin());
      const view = L.bounds(corner.divideBy(factor), corner.add(size).divideBy(factor));
      const locate = ({ x, y }) => ({ x: x * factor - corner.x, y: y * factor - corner.y });
      Object.assign(this, { map, pen, zoom, size, view, locate });
    }

    /** A route's legs along the roads, as points on the canvas; nothing if it has no shapes. */
    legs(route) {
      if (!route.legs) return null;
      const legs = once(route, () => route.legs.map((leg) => unpack(leg, route.scale)));
      return legs.map(({ points }) => points.map(this.locate));
    }

    visible(streets, kind) {
      const lines = streets.lines[kind] ?? [];
      const all = once(lines, () => lines.map((line) => ({ name: line[0], ...unpack(line, streets.scale, 1) })));
      return all.filter(({ bounds }) => bounds.intersects(this.view));
    }

    outline(lines) {
      const path = new Path2D();
      for (const { points } of lines) {
        let last = null;
        for (const point of points) {
          const at = this.locate(point);
          if (last && Math.abs(at.x - last.x) + Math.abs(at.y - last.y) < 1.5 && point !== points.at(-1)) continue;
          if (last) path.lineTo(at.x, at.y);
          else path.moveTo(at.x, at.y);
          last = at;
        }
      }
      return path;
    }

    paint(streets) {
      const { pen, zoom, size } = this;
      pen.save();
      Object.assign(pen, { fillStyle: LAND, lineCap: "round" });
      pen.fillRect(0, 0, size.x, size.y);
      pen.fillStyle = WATER;
      for (const lake of this.visible(streets, "water")) pen.fill(this.outline([lake]), "evenodd");
      const growth = Math.max(0.25, 1.45 ** (zoom - 15));
      const layers = Object.entries(KINDS)
        .filter(([, { from }]) => zoom >= from)
        .map(([kind, style]) => ({ ...style, path: this.outline(this.visible(streets, kind)) }));
      const stroke = (path, strokeStyle, lineWidth) => Object.assign(pen, { strokeStyle, lineWidth }).stroke(path);
      // All edges go beneath all roads, so that junctions are open.
      for (const { path, colour, edge, width } of layers) stroke(path, edge ?? colour, width * growth + (edge ? 1.4 : 0));
      for (const { path, colour, edge, width } of layers) if (edge) stroke(path, colour, width * growth);
      pen.restore();
    }

    /** Names of towns and streets, where they cover neither each other nor the points to `avoid`. */
    label(streets, avoid) {
      const { pen, zoom, size } = this;
      const taken = avoid.map(({ x, y }) => L.bounds([x - 8, y - 8], [x + 8, y + 8]));
      const frame = L.bounds([0, 0], size);
      const write = (text, { x, y }, angle = 0) => {
        const half = pen.measureText(text).width / 2;
        const [across, down] = [half * Math.abs(Math.cos(angle)) + 5, half * Math.abs(Math.sin(angle)) + 7];
        const box = L.bounds([x - across, y - down], [x + across, y + down]);
        if (!frame.contains(box) || taken.some((other) => other.intersects(box))) return false;
        taken.push(box);
        pen.save();
        pen.translate(x, y);
        pen.rotate(angle);
        pen.strokeText(text, 0, 0);
        pen.fillText(text, 0, 0);
        pen.restore();
        return true;
      };
      pen.save();
      Object.assign(pen, { fillStyle: LABEL, strokeStyle: "white", lineWidth: 3, font: "600 12px system-ui, sans-serif" });
      for (const [name, lon, lat] of streets.towns) {
        const { x, y } = this.map.latLngToContainerPoint([lat, lon]);
        [0, -20, 20].some((shift) => write(name, { x, y: y + shift }));
      }
      pen.font = "10px system-ui, sans-serif";
      const written = new Set([""]);
      for (const kind of ["major", "main", "street"].filter((kind) => zoom >= KINDS[kind].named)) {
        for (const { name, points } of this.visible(streets, kind)) {
          if (written.has(name)) continue;
          for (const [middle, angle] of straights(points.map(this.locate), pen.measureText(name).width)) {
            if (!write(name, middle, angle)) continue;
            written.add(name);
            break;
          }
        }
      }
      pen.restore();
    }
  };

  /** The middle and slope of each nearly straight stretch of a line that is long enough for a name. */
  function* straights(points, needed) {
    for (let first = 0, last = 1, along = 0; last < points.length; last++) {
      const [start, before, end] = [points[first], points[last - 1], points[last]];
      along += Math.hypot(end.x - before.x, end.y - before.y);
      if (along < needed) continue;
      if (Math.hypot(end.x - start.x, end.y - start.y) > 0.985 * along) {
        yield [{ x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 }, Math.atan((end.y - start.y) / (end.x - start.x))];
      }
      [first, along] = [last, 0];
    }
  }
})();
