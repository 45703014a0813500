// Talking to the server, and what the page remembers across a reload.
const { html, put } = Routeloom;
const STORE = "routeloom-1";

export const part = (id) => document.getElementById(id);

export class Refusal extends Error {
  constructor(faults, status) {
    super(faults.join("\n"));
    Object.assign(this, { faults, status });
  }
}

/** `body` is a FormData, or anything that JSON holds. Paths without a leading "page/" are the public API's. */
export async function request(method, path, body) {
  const form = body instanceof FormData;
  const options = { method, body: form || body === undefined ? body : JSON.stringify(body) };
  let response;
  try {
    response = await fetch(path.startsWith("page/") ? path : `api/v1/${path}`, options);
  } catch {
    const changed = form ? " If the file has changed on disk, open it again." : "";
    throw new Refusal([`The server could not be reached.${changed}`], 0);
  }
  if (response.ok) return response;
  const { faults } = await response.json().catch(() => ({ faults: [response.statusText] }));
  throw new Refusal(faults, response.status);
}

export const ask = async (...parts) => (await request(...parts)).json();

/** The user's choices. Days, problems and runs live on the server. */
export const choices = { problem: null, run: null, rival: null, day: null, route: null, limits: {} };
try {
  Object.assign(choices, JSON.parse(sessionStorage.getItem(STORE)));
  addEventListener("pagehide", () => sessionStorage.setItem(STORE, JSON.stringify(choices)));
} catch {
  // Storage is turned off: the runs are still there after a reload.
}

export function showFaults(title, faults) {
  const box = part("faults");
  box.hidden = !faults?.length;
  if (box.hidden) return;
  const dismiss = html("button", { class: "icon", "aria-label": "Dismiss", onclick: () => showFaults() }, "✕");
  put(box, dismiss, html("b", {}, title), html("ul", {}, faults.map((fault) => html("li", {}, fault))));
}

/** An event handler whose refusal is shown under `title`. */
export const attempt = (title, action) => async (event) => {
  if (event?.type === "submit") event.preventDefault();
  showFaults();
  try {
    await action(event);
  } catch (error) {
    showFaults(title, error.faults ?? [String(error)]);
    if (!error.faults) throw error;
  }
};

export function saveFile(blob, name) {
  const link = html("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** Redraw part of the page, keeping its scroll position and the focus on the element with the same `data-key`. */
export function redraw(container, draw) {
  const { key, route } = container.contains(document.activeElement) ? document.activeElement.dataset : {};
  const top = container.scrollTop;
  draw();
  container.scrollTop = top;
  const selector = key ? `[data-key="${CSS.escape(key)}"]` : route && `[data-route="${route}"]`;
  if (selector) container.querySelector(selector)?.focus({ preventScroll: true });
}

/** Set a live region's text only when it changes, lest a screen reader repeat it. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}
