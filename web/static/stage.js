// What is on show: the problem, the run in view and its rival.
import { showDownloads } from "./downloads.js";
import { colourOf, isActive } from "./history.js";
import { drawRoutes } from "./routes.js";
import { choices, part, redraw, setText } from "./session.js";
import { withoutFlags } from "./sources.js";

const { html, put, swatch, RouteMap, money, counted } = Routeloom;
const WAITING = {
  queued: "Waiting for earlier runs",
  compiling: "Compiling the search. This happens once, and may take a minute.",
  running: "Looking for a first plan…",
};

export class Stage {
  constructor(catalogue, tiles) {
    Object.assign(this, { tiles, catalogue, shown: {} });
    addEventListener("keydown", (event) => {
      if (event.key === "Escape" && !event.defaultPrevented && choices.route != null) this.select(null);
    });
    // A list that is replaced between press and release would swallow the click.
    part("routes").addEventListener("pointerdown", () => (this.pressed = true));
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => (this.pressed = false));
  }

  /** Whether any of `values` differs from the last time that `name` was asked about. */
  changed(name, ...values) {
    const before = this.shown[name];
    this.shown[name] = values;
    return !before || values.some((value, k) => value !== before[k]);
  }

  show(view) {
    const { summary, problem, run, plan, rival, rivalPlan } = (this.view = view);
    const compared = Boolean(rival && problem.map);
    part("map").hidden = !problem.map;
    part("rival").hidden = !compared;
    part("routes").hidden = compared;
    if (this.changed("problem", problem)) {
      this.map?.remove();
      this.map = problem.map ? new RouteMap(part("map"), problem, { tiles: this.tiles, onSelect: (k) => this.select(k) }) : null;
    }
    if (this.changed("compared", problem, compared)) {
      this.rivalMap?.remove();
      this.rivalMap = compared ? new RouteMap(part("rival-map"), problem, { tiles: this.tiles }) : null;
    }
    if (this.changed("rival", this.rivalMap, rival?.id, rivalPlan) && compared) {
      this.rivalMap.show({ plan: rivalPlan ?? null });
      put(part("rival-title"), swatch(colourOf(rival)), `${rival.number}. ${rival.label}`, rivalPlan && html("b", {}, ` ${money(rivalPlan.cost)}`));
    }
    if (this.changed("map", problem, plan, choices.route)) this.map?.show({ plan: plan ?? null, selected: choices.route });
    if (!this.pressed && this.changed("routes", problem, plan, choices.route, plan ? null : run?.state)) this.showRoutes();
    this.showHeader(summary, run, plan);
  }

  select(index) {
    const [before, focused] = [choices.route, part("routes").contains(document.activeElement)];
    choices.route = index;
    this.show(this.view);
    if (index != null) part("routes").scrollTop = 0;
    if (!focused || part("routes").contains(document.activeElement)) return;
    part("routes").querySelector(index == null ? `[data-route="${before}"]` : '[data-key="all"]')?.focus();
  }

  showRoutes() {
    const { problem, run, plan } = this.view;
    const panel = part("routes");
    if (plan) return redraw(panel, () => drawRoutes(panel, problem, plan, choices.route, (k) => this.select(k)));
    const text = run ? (WAITING[run.state] ?? "This run ended without a plan.") : "Press Run to plan the routes.";
    return put(panel, html("p", { class: "empty" }, text, !problem.map && " The places have no coordinates, so there is no map."));
  }

  showHeader(summary, run, plan) {
    const active = run && isActive(run);
    setText(part("title"), run ? `${run.number}. ${run.label}` : summary.name);
    const [text, tone] = describe(run, plan);
    setText(part("state"), text);
    part("state").className = `verdict ${tone}`;
    setText(part("cost"), run?.cost == null ? "" : `Cost ${money(run.cost)}`);
    const progress = part("progress");
    progress.classList.toggle("idle", !active);
    if (active && !run.iterations) progress.removeAttribute("value");
    else progress.value = run?.fraction ?? 0;
    part("continue").hidden = part("dispatch").hidden = part("downloads").hidden = !run?.status;
    if (this.changed("links", run?.id) && run) showDownloads(this.catalogue, `runs/${run.id}/plan`, `problems/${summary.id}/problem`);

    const warnings = [...new Set([...summary.warnings, ...(run?.warnings ?? [])])].map((text) => withoutFlags(text, this.catalogue));
    const faults = run?.faults ?? [];
    if (!this.changed("notices", [...faults, ...warnings].join(), Boolean(run))) return;
    const list = (lines) => html("ul", {}, lines.map((line) => html("li", {}, line)));
    put(
      part("notices"),
      faults.length > 0 && html("div", { class: "faults", role: "alert" }, html("b", {}, "The run failed"), list(faults)),
      warnings.length > 0 && html("details", { class: "warnings", open: !run || warnings.length > summary.warnings.length }, html("summary", {}, counted(warnings.length, "warning")), list(warnings)),
    );
  }
}

function describe(run, plan) {
  if (!run) return ["Ready", "neutral"];
  if (isActive(run)) {
    const state = run.stop_asked ? "stopping" : run.state;
    return [state[0].toUpperCase() + state.slice(1), "active"];
  }
  if (run.state === "failed") return ["Failed", "partial"];
  return plan ? [plan.verdict, plan.status] : ["Stopped", "neutral"];
}
