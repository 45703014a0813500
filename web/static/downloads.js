// The menu of downloads.
import { attempt, part, request, saveFile } from "./session.js";

const { html, put } = Routeloom;
const FORMAT_NAMES = {
  ".zip": "A page for each driver", ".html": "Report with map", ".xlsx": "Workbook with drivers' sheets", ".gpx": "GPX",
  ".csv": "Table of visits", ".json": "JSON", ".geojson": "GeoJSON", ".png": "Picture", ".svg": "Vector picture",
  ".sol": "VRPLIB solution",
};
const menu = part("downloads");
const close = () => Object.assign(menu, { open: false }).firstElementChild.focus();

addEventListener("click", (event) => menu.contains(event.target) || (menu.open = false));
addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !menu.open) return;
  event.preventDefault();
  close();
});

export const download = (path) =>
  attempt("The file could not be written", async () => {
    const response = await request("GET", path);
    saveFile(await response.blob(), decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]));
  })();

/** `plan` and `problem` are paths that lack only an ending. A plan is fetched only if `mayLeave` agrees. */
export function showDownloads(catalogue, plan, problem, mayLeave = () => true) {
  const link = (path, ending, name) => {
    const onclick = () => (close(), (path === problem || mayLeave()) && download(path + ending));
    return html("button", { onclick }, name, " ", html("small", {}, ending));
  };
  const order = Object.keys(FORMAT_NAMES);
  const rank = ({ ending }) => (order.includes(ending) ? order.indexOf(ending) : order.length);
  const formats = catalogue.formats.filter(({ ending }) => ending !== ".htm").sort((a, b) => rank(a) - rank(b));
  put(
    part("download-links"),
    formats.map(({ ending, summary }) => link(plan, ending, FORMAT_NAMES[ending] ?? summary)),
    html("hr"),
    [".xlsx", ".json"].map((ending) => link(problem, ending, "The problem")),
  );
}
