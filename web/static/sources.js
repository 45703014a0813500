// The ways to get a problem: files, examples and the generator.
import { Form } from "./forms.js";
import { useRecipe } from "./recipes.js";
import { Refusal, ask, attempt, choices, part } from "./session.js";
import { formOf, listenForFiles } from "./uploads.js";

const { html, put } = Routeloom;

const ROAD_FLAGS = { distances: "a file distances.csv", durations: "a file durations.csv", osrm: "the command line's --osrm" };

/** Readers speak of the command line's flags. Here those are the fields of a form. */
export function withoutFlags(message, catalogue) {
  return message.replace(/(?<=\s)--([a-z][a-z-]*)/g, (flag, name) => {
    const field = catalogue.forms.reading.some((known) => known.name === name.replaceAll("-", "_"));
    return field ? `the option “${name.replaceAll("-", " ")}”` : (ROAD_FLAGS[name] ?? flag);
  });
}

/** `onProblem` and `onRun` are given the id of what was added. */
export function setUpSources(catalogue, { onProblem, onRun }) {
  let upload = null;
  let options = {};
  const add = async (...call) => onProblem((await ask("POST", ...call)).id);
  const addOther = (...call) => ((part("reading").hidden = true), add(...call));

  async function read() {
    part("reading").hidden = false;
    document.body.classList.add("busy");
    try {
      await add("problems", formOf(catalogue, upload.files, { ...options, name: upload.name }));
      part("reading").open = false;
    } catch (error) {
      const faults = error.faults?.map((fault) => withoutFlags(fault, catalogue));
      if (faults?.some((fault, k) => fault !== error.faults[k])) part("reading").open = true;
      throw faults ? new Refusal(faults, error.status) : error;
    } finally {
      document.body.classList.remove("busy");
    }
  }

  async function open(files, name = "") {
    if (!files.length) return;
    const [first] = files;
    if (files.length === 1 && /\.toml$/i.test(first.name)) {
      return useRecipe(first.name, (await ask("POST", "recipes/check", formOf(catalogue, files))).recipe);
    }
    if (files.length === 1 && (await isPlan(first))) {
      if (!choices.problem) throw new Refusal([`${first.name} is a plan. Open its problem first.`], 400);
      return onRun((await ask("POST", `problems/${choices.problem}/plans`, formOf(catalogue, files))).id);
    }
    [upload, options] = [{ files, name }, {}];
    new Form(part("reading-fields"), catalogue.forms.reading, options, { hints: true });
    await read();
  }

  for (const id of ["open", "welcome-open"]) part(id).addEventListener("click", () => part("files").click());
  part("reading-form").addEventListener("submit", attempt("The file could not be used", read));
  listenForFiles(open);

  const examples = Object.entries(catalogue.examples);
  const example = (name) => attempt("The example could not be loaded", () => addOther(`examples/${name}`))();
  put(part("example"), html("option", { value: "" }, "Examples"), examples.map(([value, title]) => html("option", { value }, title)));
  part("example").addEventListener("change", ({ target }) => target.value && example(target.value));
  part("example").addEventListener("blur", ({ target }) => (target.value = ""));
  part("welcome-example").addEventListener("click", () => example(examples[0][0]));

  new Form(part("random-fields"), catalogue.forms.random, (choices.random ??= {}), { hints: true });
  part("random").addEventListener("click", () => part("random-dialog").showModal());
  part("random-cancel").addEventListener("click", () => part("random-dialog").close());
  part("random-form").addEventListener("submit", attempt("No problem was generated", () => {
    part("random-dialog").close();
    return addOther("problems/random", choices.random);
  }));
}

async function isPlan(file) {
  if (!/\.json$/i.test(file.name)) return /\.(sol|tour)$/i.test(file.name);
  const head = await file.slice(0, 65536).text();
  return /"routes"\s*:/.test(head) && !/"(depots|vehicles)"\s*:/.test(head);
}
