// Making a problem by clicking its depot and stops onto the map.
import { ask, attempt, choices, part, setText } from "./session.js";

const { RouteMap, counted } = Routeloom;
const EXTENTS = { plane: [[0, 0], [100, 100]], earth: [[-130, -45], [150, 65]] };
const SPEED = 40;

/** `region` has the streets and credit of the server's map, if it has one. */
export function setUpSketch(tiles, { region, onProblem, onToggle }) {
  let map = null;

  function scene() {
    const { ground, points } = choices.sketch;
    const open = [null, null];
    return {
      ...(ground === "earth" && region),
      map: ground,
      extent: points.length > 2 ? null : (ground === "earth" && region?.streets?.extent) || EXTENTS[ground],
      periods: [null],
      units: { loads: [] },
      depots: points.slice(0, 1).map((at) => ({ id: "depot", at })),
      stops: points.slice(1).map((at, k) => ({ id: `${k + 1}`, at, window: open, soft: open })),
    };
  }

  function update() {
    const count = choices.sketch.points.length;
    const lost = choices.sketch.ground === "earth" && !tiles.on && !region;
    const hints = [lost ? "Tick Street map, then click the depot" : "Click where the depot is", "Now click the stops"];
    setText(part("sketch-hint"), hints[count] ?? counted(count - 1, "stop"));
    part("sketch-undo").disabled = !count;
    part("sketch-done").disabled = count < 2;
    map.show({ problem: scene() });
  }

  function show(sketch) {
    choices.sketch = sketch;
    map?.remove();
    map = null;
    onToggle();
    if (!sketch) return;
    part("sketch-ground").value = sketch.ground;
    const onPlace = ([x, y]) => {
      sketch.points.push([x, y]);
      update();
    };
    map = new RouteMap(part("sketch-map"), scene(), { tiles, onPlace });
    map.frame.setAttribute("aria-label", "Map. Arrow keys pan; Enter places a stop at the centre.");
    update();
  }

  function problem() {
    const { ground, points } = choices.sketch;
    const round = (value) => Number(value.toFixed(ground === "earth" ? 6 : 2));
    const place = ([x, y]) =>
      ground === "earth" ? { lat: round(y), lon: round(L.Util.wrapNum(x, [-180, 180])) } : { x: round(x), y: round(y) };
    const vehicle = { id: "van", count: "unlimited", capacity: part("sketch-capacity").valueAsNumber || null };
    return {
      name: `drawn-${points.length - 1}`,
      depots: [{ id: "depot", ...place(points[0]) }],
      vehicles: [ground === "earth" ? { ...vehicle, speed: SPEED } : vehicle],
      stops: points.slice(1).map((at, k) => ({ id: `${k + 1}`, demand: 1, ...place(at) })),
    };
  }

  const blank = () => ({ ground: region ? "earth" : "plane", points: [] });
  let last = blank();
  part("draw").addEventListener("click", () => {
    show(choices.sketch ?? last);
    map.frame.focus();
  });
  part("sketch-ground").addEventListener("change", ({ target }) => show({ ground: target.value, points: [] }));
  part("sketch-undo").addEventListener("click", () => (choices.sketch.points.pop(), update()));
  part("sketch-cancel").addEventListener("click", () => {
    last = blank();
    show(null);
    part("draw").focus();
  });
  part("sketch-done").addEventListener("click", attempt("The drawing could not be used", async () => {
    const { id } = await ask("POST", "problems", problem());
    // Drawing again goes on from here.
    last = choices.sketch;
    await onProblem(id);
    part("run").focus();
  }));
  if (choices.sketch) show(choices.sketch);
  return { close: () => choices.sketch && show(null) };
}
