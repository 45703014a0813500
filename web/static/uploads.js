// Files that are chosen or dropped.
import { Refusal, attempt, part } from "./session.js";

export function formOf(catalogue, files, fields = {}) {
  const limit = catalogue.limits.request_bytes;
  if (files.reduce((size, file) => size + file.size, 0) > limit) {
    throw new Refusal([`The limit is ${limit / 2 ** 20} MiB. The command line reads larger files.`], 413);
  }
  const form = new FormData();
  for (const file of files) form.append("file", file, file.name);
  for (const [key, value] of Object.entries(fields)) form.append(key, typeof value === "string" ? value : JSON.stringify(value));
  return form;
}

/** `open` is given the files, and their folder's name if a folder was dropped. */
export function listenForFiles(open) {
  const reading = (action) => attempt("The file could not be used", action);
  part("files").addEventListener("change", reading(async ({ target }) => {
    const files = [...target.files];
    // So that choosing the same file again, once mended, counts as a change.
    target.value = "";
    await open(files);
  }));
  const hover = (on) => document.body.classList.toggle("dropping", on);
  addEventListener("dragover", (event) => {
    event.preventDefault();
    hover(event.dataTransfer.types.includes("Files"));
  });
  addEventListener("dragleave", (event) => event.relatedTarget || hover(false));
  addEventListener("drop", reading(async (event) => {
    event.preventDefault();
    hover(false);
    await open(...(await dropped(event.dataTransfer)));
  }));
}

/** The dropped files; for a folder, the files in it and its name. */
async function dropped(transfer) {
  const folder = transfer.items.length === 1 && transfer.items[0].webkitGetAsEntry();
  if (!folder?.isDirectory) return [[...transfer.files]];
  const entries = await new Promise((...settle) => folder.createReader().readEntries(...settle));
  const files = entries.filter((entry) => entry.isFile && !entry.name.startsWith("."));
  return [await Promise.all(files.map((entry) => new Promise((...settle) => entry.file(...settle)))), folder.name];
}
