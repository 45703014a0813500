// The open day, as the server last told it. The server judges and saves every change.
import { Refusal, ask, attempt, choices, request } from "./session.js";
import { chosenRecipe } from "./recipes.js";

const POLL_PAUSE = 250;

/** `problem` is the scene of `day`. `change` is what the last step did to the cost, and `pending` counts open requests. */
export const store = { day: null, problem: null, change: 0, pending: 0, onChange: () => {}, onProgress: () => {} };

export const dayPath = (rest = "") => `page/days/${store.day.id}${rest}`;
export const isBusy = () => Boolean(store.day?.work?.active);
export const brokenRules = () => [...store.day.faults, ...store.day.lanes.flatMap((lane) => lane.faults)];
export const laneOf = (stop) => store.day.lanes.find((lane) => store.day.plan.routes[lane.route]?.stops.includes(stop));

export async function show(day) {
  const earlier = day && store.day?.id === day.id ? store.day : null;
  const known = !day?.plan || (earlier?.plan && store.problem.digest === day.problem);
  const problem = known ? store.problem : await ask("GET", `page/days/${day.id}/problem`);
  const change = earlier?.plan?.routes.length && day.plan ? day.plan.cost - earlier.plan.cost : 0;
  Object.assign(store, { day, problem, change });
  choices.day = day?.id ?? null;
  store.onChange();
  if (isBusy()) follow();
}

export const openDay = async (id) => show(id && (await ask("GET", `page/days/${id}`)));

let queue = Promise.resolve();

/** Requests that change the day take turns, so that each is made from the answer to the last. */
export function inTurn(action) {
  store.pending += 1;
  document.body.classList.add("busy");
  const done = queue.then(action).finally(() => document.body.classList.toggle("busy", --store.pending > 0));
  queue = done.catch(() => {});
  return done;
}

async function change(path, body, problem) {
  // Stops are named by their positions, which another problem may have given to others.
  if ("stop" in body && problem !== store.day.problem) throw new Refusal(["The orders have changed meanwhile. Repeat the step."], 409);
  try {
    return await ask("POST", dayPath(path), { revision: store.day.revision, ...body });
  } catch (error) {
    if (error.status === 409) await openDay(store.day.id);
    throw error;
  }
}

export function edit(name, values = {}) {
  const { problem } = store.day;
  return inTurn(async () => show(await change("/edits", { edit: name, ...values }, problem)));
}

/** As `edit`, for a button: a refusal is shown, and the controls go back to what is true. */
export const tryEdit = (name, values) =>
  attempt("That was not done", () => edit(name, values).catch((error) => (store.onChange(), Promise.reject(error))))();

/** What an edit would do: `{ change, faults }`, or `{ refusal }`. */
export const trial = (name, values) =>
  ask("POST", dayPath("/edits"), { revision: store.day.revision, edit: name, trial: true, ...values })
    .catch((error) => ({ refusal: error.faults[0] }));

export const optimise = ({ keepRoutes = false, balance = store.day.balance } = {}) =>
  attempt("The routes were not planned", () => inTurn(async () => {
    const limits = Object.entries(choices.limits).filter(([, text]) => text !== "").map(([key, text]) => [key, Number(text)]);
    const search = choices.advanced ? { recipe: chosenRecipe().recipe, ...Object.fromEntries(limits) } : {};
    try {
      const progress = await change("/optimise", { keep_routes: keepRoutes, balance, ...search });
      // Even if it has ended already, its result has yet to be fetched.
      Object.assign(store.day, progress, { balance, work: { ...progress.work, active: true } });
      follow();
    } finally {
      store.onChange();
    }
  }))();

export const stopOptimising = attempt("The search was not stopped", () => request("POST", dayPath("/stop")));

let following = null;

function follow() {
  const { id } = store.day;
  if (following === id) return;
  following = id;
  const poll = async () => {
    while (store.day?.id === id) {
      const { work } = await ask("GET", dayPath("/progress"));
      if (store.day?.id !== id) return;
      if (!work?.active) {
        following = null;
        await inTurn(() => openDay(id));
        if (work?.faults.length) throw new Refusal(work.faults, 400);
        return;
      }
      store.day.work = work;
      store.onProgress();
      await new Promise((wake) => setTimeout(wake, POLL_PAUSE));
    }
  };
  attempt("The routes were not planned", () => poll().finally(() => following === id && (following = null)))();
}
