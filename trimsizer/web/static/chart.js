// Axes for the page's plots, in SVG.

import { el, svg } from "./dom.js";

export const MARGIN = { left: 46, right: 14, top: 10, bottom: 36 };

/** Round values that cover a range, about `wanted` of them. */
export function roundTicks(values, wanted = 5, smallestStep = 0) {
  let [low, high] = [Math.min(...values), Math.max(...values)];
  const pad = high - low > 1e-9 * Math.abs(high) ? 0 : Math.abs(high) * 0.05 || 1;
  [low, high] = [low - pad, high + pad];
  const rough = Math.max((high - low) / wanted, smallestStep);
  const step = [1, 2, 5, 10]
    .map((each) => each * 10 ** Math.floor(Math.log10(rough)))
    .find((each) => each >= rough * 0.999);
  const first = Math.floor(low / step + 1e-9);
  const length = Math.ceil(high / step - 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/**
 * An axis has a `title` and `ticks`, and may have a `range`, a `format`, and `isLog`.
 * `draw` is given the two scales, and returns the marks.
 */
export function chart({ label, x, y, width = 380, height = 170, role = "img" }, draw) {
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const [toX, toY] = [scale(x, MARGIN.left, right), scale(y, bottom, MARGIN.top)];
  const text = (axis, tick) => axis.format?.(tick) ?? tick.toLocaleString("en", { maximumSignificantDigits: 6 });
  return svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role, "aria-label": label },
    y.ticks.map((tick) => [
      svg("line", { class: "grid", x1: MARGIN.left, x2: right, y1: toY(tick), y2: toY(tick) }),
      svg("text", { x: MARGIN.left - 6, y: toY(tick) + 4, "text-anchor": "end" }, text(y, tick)),
    ]),
    x.ticks.map((tick) => [
      svg("line", { class: "grid", x1: toX(tick), x2: toX(tick), y1: MARGIN.top, y2: bottom }),
      svg("text", { x: toX(tick), y: bottom + 15, "text-anchor": "middle" }, text(x, tick)),
    ]),
    svg("text", { class: "title", x: (MARGIN.left + right) / 2, y: height - 4, "text-anchor": "middle" }, x.title),
    svg(
      "text",
      { class: "title", transform: `translate(10 ${(MARGIN.top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" },
      y.title,
    ),
    draw(toX, toY),
  );
}

function scale({ ticks, range = [ticks[0], ticks.at(-1)], isLog }, start, end) {
  const warp = isLog ? Math.log : Number;
  const [low, high] = range.map(warp);
  return (value) => start + ((end - start) * (warp(value) - low)) / (high - low);
}

/** After six colours, the lines are dashed. */
const seriesClass = (series) => `series-${series % 6}${series < 6 ? "" : " dashed"}`;

export function line(points, toX, toY, series = 0, kind = "") {
  const path = points.map(([x, y]) => `${toX(x).toFixed(1)},${toY(y).toFixed(1)}`).join(" ");
  return svg("polyline", { class: `line ${seriesClass(series)} ${kind}`, points: path });
}

export function legend(names) {
  const entry = (name, series) => el("li", { class: seriesClass(series) }, name);
  return el("ul", { class: "legend" }, names.map(entry));
}
