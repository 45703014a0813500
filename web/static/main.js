// Keeps the workbench in step with the server, which holds the problems and the runs.
import { drawHistory, isActive } from "./history.js";
import { chosenRecipe, setUpRecipes } from "./recipes.js";
import { followRoutes } from "./routes.js";
import { ask, attempt, choices, part, request, setText } from "./session.js";
import { setUpSketch } from "./sketch.js";
import { setUpSources } from "./sources.js";
import { Stage } from "./stage.js";

const { html, put, counted } = Routeloom;
const IDLE_PAUSE = 2500;

const [catalogue, { tiles, cores, map: hasMap }] = await Promise.all([ask("GET", "catalogue"), ask("GET", "page/setup")]);
const stage = new Stage(catalogue, tiles);
let [problems, runs] = [[], []];
let scene = { id: null };
// By run: its curve, its best plan so far and whether that is final.
const pictures = new Map();

const runsHere = () => runs.filter((run) => run.problem === choices.problem);
const runOf = (id) => runsHere().find((run) => run.id === id);
const stoppable = () => [runOf(choices.run), ...runs].find((run) => run && isActive(run) && !run.stop_asked);
// The browser shares the cores with the search, and large plans take longer to draw.
const busyPause = () => Math.min(IDLE_PAUSE, 350 + 0.65 * (scene.problem?.stops.length ?? 0));
const picturePause = () => 2.8 * (scene.problem?.stops.length ?? 0);

async function fetchPicture(run) {
  const known = pictures.get(run.id);
  if (known?.final || (known?.plan && isActive(run) && performance.now() < known.at + picturePause())) return;
  const { revision, curve, plan } = await ask("GET", `page/runs/${run.id}?revision=${known?.revision}`);
  if (plan && known?.plan) {
    const heirs = followRoutes(known.plan, plan, isActive(run));
    if (run.id === choices.run) choices.route = heirs.get(choices.route) ?? null;
  }
  pictures.set(run.id, { revision, curve, plan: plan ?? known?.plan, final: !isActive(run), at: performance.now() });
}

async function synchronise() {
  runs = await ask("GET", "runs");
  const unknown = (id) => !problems.some((problem) => problem.id === id);
  if (!runs.some(isActive) || unknown(choices.problem) || runs.some((run) => unknown(run.problem))) {
    problems = await ask("GET", "problems");
  }
  if (unknown(choices.problem)) choices.problem = runs.findLast(isActive)?.problem ?? problems.at(-1)?.id ?? null;
  if (!runOf(choices.run)) Object.assign(choices, { run: runsHere().at(-1)?.id ?? null, route: null });
  if (!runOf(choices.rival) || choices.rival === choices.run) choices.rival = null;
  const { problem: id } = choices;
  if (id && scene.id !== id) scene = { id, problem: await ask("GET", `page/problems/${id}`) };
  for (const key of pictures.keys()) if (!runOf(key)) pictures.delete(key);
  await Promise.all(runsHere().filter((run) => run.state !== "queued").map(fetchPicture));
}

let timer;
let refreshing = Promise.resolve();

/** Refreshes take turns, so that an old answer never lands on top of a newer one. */
function refresh() {
  refreshing = refreshing.then(async () => {
    clearTimeout(timer);
    try {
      await synchronise();
      part("offline").hidden = true;
      render();
    } catch (error) {
      // A 404 means that something was removed meanwhile; the next refresh sees that.
      if (error.faults) part("offline").hidden = error.status === 404;
      else reportError(error);
    }
    if (!document.hidden) timer = setTimeout(refresh, runs.some(isActive) ? busyPause() : IDLE_PAUSE);
  });
  return refreshing;
}

function render() {
  const summary = problems.find((problem) => problem.id === choices.problem);
  part("sketch").hidden = !choices.sketch;
  part("welcome").hidden = Boolean(summary || choices.sketch);
  part("stage").hidden = !summary || Boolean(choices.sketch);
  part("chosen").hidden = !summary;
  part("run").disabled = part("stage").hidden;
  const stopHadFocus = document.activeElement === part("stop");
  part("stop").disabled = !stoppable();
  if (stopHadFocus && part("stop").disabled) part("run").focus();
  if (part("stage").hidden || scene.id !== summary.id) return;

  if (stage.changed("problems", choices.problem, problems.map((problem) => problem.id).join())) {
    put(part("problem"), problems.map(({ id, name }) => html("option", { value: id, selected: id === summary.id }, name)));
  }
  const fleet = summary.vehicles === "unlimited" ? "unlimited vehicles" : counted(summary.vehicles, "vehicle");
  setText(part("problem-facts"), `${counted(summary.stops, "stop")}, ${counted(summary.depots, "depot")}, ${fleet}; ${summary.origin}`);
  part("launch").time_limit.placeholder = part("launch").iteration_limit.value ? "any" : Math.round(scene.problem.time_limit);
  const [run, rival] = [runOf(choices.run), runOf(choices.rival)];
  const planOf = (which) => pictures.get(which?.id)?.plan;
  stage.show({ summary, problem: scene.problem, run, plan: planOf(run), rival, rivalPlan: planOf(rival) });
  drawHistory(runsHere(), ({ id }) => pictures.get(id)?.curve ?? [], { onView, onCompare, onRemove });
}

function choose(changes) {
  // Behind the refresh under way, which knows nothing yet of what was just added.
  refreshing = refreshing.then(() => Object.assign(choices, changes));
  return refresh();
}

const onRun = (run) => choose({ run, route: null });
const onView = (run) => onRun(run.id);
const onCompare = (run) => choose({ rival: choices.rival === run.id ? null : run.id });
const remove = (path) => attempt("Nothing was removed", () => request("DELETE", path).then(refresh))();
const onRemove = (run) => remove(`runs/${run.id}`);

function onProblem(problem) {
  sketch.close();
  return choose({ problem });
}

async function launch(earlier) {
  if (!part("launch").reportValidity()) return;
  const limits = Object.entries(choices.limits).filter(([, text]) => text !== "").map(([key, text]) => [key, Number(text)]);
  const { recipe, label } = chosenRecipe();
  const sequel = earlier ? { start: earlier.id, label: `${label}, from ${earlier.number}` } : {};
  const run = await ask("POST", "runs", { problem: choices.problem, recipe, label, ...Object.fromEntries(limits), ...sequel });
  await onRun(run.id);
}

for (const input of part("launch").querySelectorAll("input")) {
  input.value = choices.limits[input.name] ?? input.value;
  input.addEventListener("input", () => ((choices.limits[input.name] = input.value), render()));
}
part("launch").threads.max = cores;
part("launch").addEventListener("submit", attempt("The run could not start", () => launch()));
part("continue").addEventListener("click", attempt("The run could not start", async () => {
  await launch(runOf(choices.run));
  part("stop").focus();
}));
part("dispatch").addEventListener("click", attempt("No day was made", async () => {
  choices.day = (await ask("POST", "page/days", { run: choices.run })).id;
  location.assign("./");
}));
part("stop").addEventListener("click", attempt("The run could not be stopped", async () => {
  await request("POST", `runs/${stoppable().id}/stop`);
  await refresh();
}));
part("problem").addEventListener("change", ({ target }) => onProblem(target.value));
part("remove-problem").addEventListener("click", () => {
  const count = runsHere().length;
  if (!count || confirm(`Remove this problem and its ${counted(count, "run")}?`)) remove(`problems/${choices.problem}`);
});
document.addEventListener("visibilitychange", refresh);
addEventListener("resize", render);

setUpSources(catalogue, { onProblem, onRun });
const sketch = setUpSketch(tiles, { region: hasMap ? await ask("GET", "page/streets") : null, onProblem, onToggle: render });
await attempt("The recipe could not be loaded", () => setUpRecipes(catalogue))();
await refresh();
