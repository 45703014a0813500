// Choosing, editing, loading and saving the recipe.
import { Form } from "./forms.js";
import { ask, attempt, choices, part, saveFile } from "./session.js";

const { html, put } = Routeloom;
let catalogue;
let checks = 0;

export async function setUpRecipes(given) {
  catalogue = given;
  const load = attempt("The recipe could not be loaded", () => useNamed(part("recipe").value));
  part("recipe").addEventListener("change", load);
  part("recipe-reset").addEventListener("click", () => {
    useRecipe(choices.recipe.name, choices.recipe.base);
    part("recipe").focus();
  });
  part("recipe-download").addEventListener("click", attempt("The recipe has faults", async () => {
    const { toml } = await ask("POST", "recipes/check", { recipe: choices.recipe.values });
    saveFile(new Blob([toml], { type: "application/toml" }), `${choices.recipe.name.replace(/\.toml$/i, "")}.toml`);
  }));
  const details = part("recipe-details");
  details.open = choices.recipeOpen ?? true;
  details.addEventListener("toggle", () => (choices.recipeOpen = details.open));
  if (choices.recipe) draw();
  else await useNamed(catalogue.recipes[0]);
}

async function useNamed(name) {
  useRecipe(name, (await ask("POST", "recipes/check", { recipe: name })).recipe);
}

export function useRecipe(name, recipe) {
  choices.recipe = { name, base: recipe, values: structuredClone(recipe) };
  draw();
}

function draw() {
  const { name, values } = choices.recipe;
  const option = (known) => html("option", { selected: known === name, disabled: !catalogue.recipes.includes(known) }, known);
  put(part("recipe"), [...new Set([...catalogue.recipes, name])].map(option));
  new Form(part("recipe-fields"), catalogue.forms.recipe, values, { components: catalogue.components, onChange: check });
  check();
}

async function check() {
  part("recipe-reset").hidden = !changes(choices.recipe.base, choices.recipe.values).length;
  const turn = ++checks;
  const faults = await ask("POST", "recipes/check", { recipe: choices.recipe.values }).then(() => [], (error) => error.faults);
  if (turn !== checks) return;
  part("recipe-faults").hidden = !faults.length;
  put(part("recipe-faults"), faults.map((fault) => html("div", {}, fault)));
}

/** Phrases such as "crossover order" for what differs from the recipe as loaded. */
function changes(before, after, key = "") {
  const nameOf = (value) => (Array.isArray(value) ? value.map(nameOf).join("+") || "none" : String(value?.name ?? value ?? "default"));
  if (Array.isArray(after) && after.length === (before?.length ?? 0)) {
    return after.flatMap((item, k) => changes(before[k], item, key));
  }
  const tables = [before, after].every((value) => value && typeof value === "object" && !Array.isArray(value));
  if (tables && before.name === after.name) {
    return Object.keys({ ...before, ...after }).flatMap((inner) => changes(before[inner], after[inner], inner));
  }
  return nameOf(before) === nameOf(after) ? [] : [`${key.replaceAll("_", " ")} ${nameOf(after)}`];
}

/** The recipe to run, and a label that tells it from the others. */
export function chosenRecipe() {
  const { name, base, values } = choices.recipe;
  return { recipe: values, label: [name, ...changes(base, values)].join(", ") };
}
