
// Adds the drawings to the report's tables.
(() => {
  "use strict";
  const { html, RouteMap, drawTimeline, drawCosts, drawCurves, visitTracks } = Routeloom;
  const part = (id) => document.getElementById(id);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const { problem, plan, tiles } = JSON.parse(part("scene").textContent);
  const sheets = all(".sheet");

  for (const node of all(".drawn, #print")) node.hidden = false;
  const map = problem.map && new RouteMap(part("map"), problem, { tiles, onSelect: select, wheel: false });
  map?.show({ plan });
  if (part("timeline")) drawTimeline(part("timeline"), problem, plan, { onSelect: select });
  // On paper the axis comes back every so often, as it cannot stay in view.
  all("button.lane").forEach((row, index) => {
    if (index % 20 || !index) return;
    row.before(Object.assign(all(".lane.head")[0].cloneNode(true), { className: "lane head paper" }));
  });
  drawCosts(part("costs"), plan);
  if (part("curve")) drawCurves(part("curve"), [{ points: plan.curve, seconds: plan.seconds, colour: "#2166c4" }]);

  function select(selected) {
    map?.show({ selected });
    all("button.lane").forEach((row, index) => row.setAttribute("aria-pressed", index === selected));
  }

  function addTimeline(sheet, index) {
    if (!problem.units.timed || sheet.querySelector(".when")) return;
    const { axis, tracks, reloadTracks, breakTracks } = visitTracks(problem, plan.routes[index]);
    const table = sheet.querySelector("table");
    table.tHead.rows[0].append(html("th", { class: "when", "aria-label": "Timeline" }, axis));
    const drawings = { visit: tracks, reload: reloadTracks, break: breakTracks };
    for (const { rows, className } of table.tBodies) rows[0].append(html("td", { class: "when" }, drawings[className]?.shift()));
    sheet.classList.toggle("crowded", table.tHead.rows[0].cells.length > 9);
  }

  sheets.forEach((sheet, index) => {
    if (sheet.open) addTimeline(sheet, index);
    sheet.addEventListener("toggle", () => addTimeline(sheet, index));
  });
  for (const link of all("[data-sheet]")) {
    link.addEventListener("click", () => {
      const sheet = sheets[link.dataset.sheet];
      sheet.open = true;
      sheet.scrollIntoView();
      sheet.querySelector("summary").focus();
    });
  }

  let folded = [];
  function prepare(printing) {
    if (printing) folded = [...document.querySelectorAll("details:not([open])")];
    for (const sheet of folded) sheet.open = printing;
    if (printing) sheets.forEach(addTimeline);
    // The canvas must take its size on paper now: no script runs once the pages are laid out.
    document.body.classList.toggle("printing", printing);
    if (map) Object.assign(map, { printing }).resize();
  }
  addEventListener("beforeprint", () => prepare(true));
  addEventListener("afterprint", () => prepare(false));
  part("print").addEventListener("click", () => print());
})();
