// The dispatcher's page: choosing a day, and which of its screens is shown.
import { setUpBoard } from "./day-board.js";
import { setUpOrders } from "./day-order.js";
import { setUpSetup } from "./day-setup.js";
import { dayPath, inTurn, isBusy, openDay, optimise, show, store } from "./day-store.js";
import { icon } from "./icons.js";
import { setUpRecipes, useRecipe } from "./recipes.js";
import { ask, attempt, choices, part, request, setText } from "./session.js";
import { formOf, listenForFiles } from "./uploads.js";

const { html, put } = Routeloom;
const dates = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });

const [catalogue, server] = await Promise.all([ask("GET", "catalogue"), ask("GET", "page/setup")]);
let [days, lasting] = [[], false];
const drawSetup = setUpSetup(catalogue, server, openNewest);
const drawBoard = setUpBoard(catalogue, server, setUpOrders(server));

store.onChange = () => {
  const { day } = store;
  const planning = Boolean(day && !day.in_setup);
  part("welcome").hidden = Boolean(day);
  part("setup").hidden = !day?.in_setup;
  part("board").hidden = part("open-setup").hidden = !planning;
  part("downloads").hidden = !planning;
  part("open-setup").disabled = isBusy();
  setText(part("saved"), planning && lasting ? "All changes are saved" : "");
  drawDays();
  drawSetup();
  if (planning) drawBoard();
};

function drawDays() {
  const option = ({ id, name, created }) =>
    html("option", { value: id, selected: id === choices.day }, created ? `${name} · ${dates.format(new Date(created))}` : name);
  put(part("day"), !choices.day && html("option", { value: "" }, "Earlier days"), days.map(option));
  part("day").hidden = !days.length;
  part("remove-day").hidden = !choices.day;
}

async function listDays() {
  ({ days, lasting } = await ask("GET", "page/days"));
}

/** A day that cannot be opened stays chosen, so that it can be removed. */
async function choose(id) {
  try {
    await openDay(id || null);
  } catch (error) {
    await show(null);
    choices.day = id;
    drawDays();
    throw error;
  }
}

async function openNewest(wanted) {
  await listDays();
  await choose((days.find((day) => day.id === wanted) ?? days[0])?.id);
}

const addDay = (body) => inTurn(async () => {
  const day = await ask("POST", "page/days", body);
  await listDays();
  await show(day);
});

listenForFiles(async (files, name = "") => {
  if (files.length === 1 && /\.toml$/i.test(files[0].name)) {
    useRecipe(files[0].name, (await ask("POST", "recipes/check", formOf(catalogue, files))).recipe);
    setAdvanced(true);
  } else if (files.length) await addDay(formOf(catalogue, files, { name }));
});
for (const id of ["open", "welcome-open"]) part(id).addEventListener("click", () => part("files").click());
part("welcome-example").addEventListener("click", attempt("The example could not be loaded", async () => {
  const { id } = await ask("POST", `examples/${Object.keys(catalogue.examples)[0]}`);
  await addDay({ problem: id });
  await optimise();
}));
setText(part("welcome-place"), server.map ? "address or coordinates" : "latitude and longitude");
part("welcome-map").hidden = server.map;

part("day").addEventListener("change", attempt("The day could not be opened", ({ target: { value } }) => inTurn(() => choose(value))));
put(part("remove-day"), icon("bin"));
part("remove-day").addEventListener("click", attempt("The day was not removed", async () => {
  if (!confirm("Remove this day, with its orders and routes? That cannot be undone.")) return;
  await request("DELETE", `page/days/${choices.day}`);
  await openNewest();
}));
part("open-setup").addEventListener("click", () => inTurn(() => show({ ...store.day, in_setup: true })));
// Another window may have changed the day meanwhile.
document.addEventListener("visibilitychange", async () => {
  if (document.hidden || !store.day || store.day.in_setup || store.pending || part("order").open) return;
  const { revision } = await ask("GET", dayPath("/progress")).catch(() => store.day);
  if (revision !== store.day.revision) await inTurn(() => openDay(store.day.id));
});

function setAdvanced(on) {
  choices.advanced = part("advanced").checked = on;
  part("search").hidden = !on;
}

setAdvanced(Boolean(choices.advanced));
part("advanced").addEventListener("change", ({ target }) => setAdvanced(target.checked));
part("limits").threads.max = server.cores;
for (const input of part("limits").elements) {
  input.value = choices.limits[input.name] ?? "";
  input.addEventListener("input", () => (choices.limits[input.name] = input.value));
}
part("workbench").addEventListener("click", attempt("The workbench could not be opened", async () => {
  if (store.day?.plan) choices.problem = (await ask("POST", dayPath("/workbench"))).id;
  location.assign("workbench");
}));

await attempt("The recipe could not be loaded", () => setUpRecipes(catalogue))();
await attempt("The day could not be opened", () => inTurn(() => openNewest(choices.day)))();
