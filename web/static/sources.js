// The ways to get a problem: files, examples and the generator.
import { Form } from "./forms.js";
import { useRecipe } from "./recipes.js";
import { Refusal, ask, attempt, choices, part } from "./session.js";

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

  function formOf(files, fields = {}) {
    const limit = catalogue.limits.request_bytes;
    if (files.reduce((size, file) => size + file.size, 0) > limit) {
      throw new Refusal([`The limit is ${limit / 2 ** 20} MiB. The command line reads larger files.`], 413);
    }
    const form = new FormData();
    for (const file of files) form.append("file", file, file.name);
    for (const [key, value] of Object.entries(fields)) form.append(key, typeof value === "string" ? value : JSON.stringify(value));
    return form;
  }

  async function read() {
    part("reading").hidden = false;
    document.body.classList.add("busy");
    try {
      await add("problems", formOf(upload.files, { ...options, name: upload.name }));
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
      return useRecipe(first.name, (await ask("POST", "recipes/check", formOf(files))).recipe);
    }
    if (files.length === 1 && (await isPlan(first))) {
      if (!choices.problem) throw new Refusal([`${first.name} is a plan. Open its problem first.`], 400);
      return onRun((await ask("POST", `problems/${choices.problem}/plans`, formOf(files))).id);
    }
    [upload, options] = [{ files, name }, {}];
    new Form(part("reading-fields"), catalogue.forms.reading, options, { hints: true });
    await read();
  }

  const reading = (action) => attempt("The file could not be used", action);
  part("files").addEventListener("change", reading(async ({ target }) => {
    const files = [...target.files];
    // So that choosing the same file again, once mended, counts as a change.
    target.value = "";
    await open(files);
  }));
  for (const id of ["open", "welcome-open"]) part(id).addEventListener("click", () => part("files").click());
  part("reading-form").addEventListener("submit", reading(read));
  listenForDrops(reading(async (event) => open(...(await dropped(event.dataTransfer)))));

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

function listenForDrops(onDrop) {
  const hover = (on) => document.body.classList.toggle("dropping", on);
  addEventListener("dragover", (event) => {
    event.preventDefault();
    hover(event.dataTransfer.types.includes("Files"));
  });
  addEventListener("dragleave", (event) => event.relatedTarget || hover(false));
  addEventListener("drop", (event) => {
    event.preventDefault();
    hover(false);
    onDrop(event);
  });
}

/** The dropped files; for a folder, the files in it and its name. */
async function dropped(transfer) {
  const folder = transfer.items.length === 1 && transfer.items[0].webkitGetAsEntry();
  if (!folder?.isDirectory) return [[...transfer.files]];
  const entries = await new Promise((...settle) => folder.createReader().readEntries(...settle));
  const files = entries.filter((entry) => entry.isFile && !entry.name.startsWith("."));
  return [await Promise.all(files.map((entry) => new Promise((...settle) => entry.file(...settle)))), folder.name];
}
