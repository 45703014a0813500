
// The cost breakdown and the convergence curve.
Object.assign(Routeloom, (() => {
  "use strict";
  const { html, svg, put, ticks, number, money, fixed, lowest, highest } = Routeloom;
  const MARGIN = { left: 62, right: 16, top: 10, bottom: 22 };
  // A solution is poor if it comes within this share of the time, and costs this many times the last.
  const [OPENING, POOR] = [0.02, 1.25];

  function drawCosts(container, plan) {
    const rows = plan.costs.map(([label, cost]) => {
      const share = (100 * cost) / plan.cost;
      const bar = html("div", { class: "share", style: { width: `${share}%` } });
      const amounts = [money(cost), `${fixed(share, 0)}%`].map((text) => html("td", { class: "money" }, text));
      return html("tr", {}, html("td", {}, label), html("td", { class: "wide" }, bar), amounts);
    });
    const total = [html("td", { colspan: 2 }, "Total"), html("td", { class: "money" }, money(plan.cost)), html("td")];
    put(container, html("table", { class: "costs" }, html("tbody", {}, rows, html("tr", { class: "total" }, total))));
  }

  /**
   * The best cost over time. Each of `curves` has `points` of [seconds, cost, stops missing], `seconds`, `colour`
   * and perhaps `faint`. Stretches with more stops missing than at the end are dashed, as their cost is no measure.
   */
  function drawCurves(container, curves, { width = 480, height = 200 } = {}) {
    const drawn = curves.filter((curve) => curve.points.length);
    if (!drawn.length) return put(container);
    // A poor first solution runs off the top, so that it does not flatten all that follows.
    const costs = drawn.flatMap(({ points, seconds }) => {
      const begun = points[0][0] + OPENING * (Math.max(seconds, points.at(-1)[0]) - points[0][0]);
      const first = Math.min(points.findLastIndex((point) => point[0] <= begun), Math.max(0, points.length - 4));
      return points.map((point) => point[1]).filter((cost, k) => k >= first || cost <= POOR * points.at(-1)[1]);
    });
    const slack = 0.06 * (highest(costs) - lowest(costs)) || 0.01 * highest(costs) || 1;
    const [low, high] = [Math.max(0, lowest(costs) - slack), highest(costs) + slack];
    const end = highest(drawn.map((curve) => Math.max(curve.seconds, curve.points.at(-1)[0]))) || 1;
    const x = (seconds) => MARGIN.left + ((width - MARGIN.left - MARGIN.right) * seconds) / end;
    const y = (cost) => MARGIN.top + ((height - MARGIN.top - MARGIN.bottom) * Math.max(0, high - cost)) / (high - low);

    function steps(points, until, attributes) {
      const path = points.map(([seconds, cost], k) => (k ? `H${x(seconds)}V${y(cost)}` : `M${x(seconds)} ${y(cost)}`));
      return points.length > 0 && svg("path", { class: "cost", d: `${path.join("")}H${x(until)}`, ...attributes });
    }

    const lines = drawn.map(({ points, seconds, colour, faint }) => {
      const [last, cost, missing] = points.at(-1);
      const settled = points.findLastIndex((point) => point[2] > missing) + 1;
      const until = Math.max(seconds, last);
      return svg(
        "g",
        { stroke: colour, opacity: faint ? 0.55 : 1, "stroke-width": faint ? 1.5 : 2.2 },
        settled > 0 && steps(points.slice(0, settled + 1), points[settled][0], { "stroke-dasharray": "3 3" }),
        steps(points.slice(settled), until),
        svg("circle", { cx: x(until), cy: y(cost), r: 2, fill: colour }),
      );
    });
    const levels = ticks(low, high, Math.max(4, height / 35)).map((cost) => [
      svg("path", { class: "grid", d: `M${x(0)} ${y(cost)}H${x(end)}` }),
      svg("text", { x: x(0) - 6, y: y(cost) + 4, "text-anchor": "end" }, cost < 1e7 ? number(cost) : cost.toExponential(3)),
    ]);
    const moments = ticks(0, end, width / 80).map((seconds) =>
      svg("text", { x: x(seconds), y: height - 5, "text-anchor": "middle" }, `${number(seconds)} s`),
    );
    const frame = { class: "curve", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Best cost over time" };
    return put(container, svg("svg", frame, levels, moments, lines));
  }

  return { drawCosts, drawCurves };
})());
