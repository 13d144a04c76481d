// Amounts that hold for one interval each, as stepped lines, bands and bars.

import { svg } from "../shared/dom.js";
import { daysAfter, minuteOf } from "../shared/format.js";
import { clockAxis, frame, marker, numberAxis } from "./axes.js";
import { figure } from "./figure.js";

function shape({ style, values, lows }, edges, { y, bottom }) {
  const steps = (levels) =>
    levels.flatMap((level, at) => [`${edges[at]},${y(level)}`, `${edges[at + 1]},${y(level)}`]);
  if (lows)
    return svg("polygon", { class: style, points: [...steps(values), ...steps(lows).reverse()].join(" ") });
  if (style.includes("line")) return svg("polyline", { class: style, points: steps(values).join(" ") });
  const width = edges[1] - edges[0];
  const bar = (value, at) => ({
    x: edges[at] + width * 0.1,
    width: width * 0.8,
    y: y(value),
    height: bottom - y(value),
  });
  return values.map((value, at) => value !== null && svg("rect", { class: style, ...bar(value, at) }));
}

/**
 * Each of `series` is `{label?, style, values, lows?}`: a band if it has `lows`, a line if its style says so,
 * and otherwise bars. `edges` has one more entry than the values, and `axis(room)` gives the axis along them.
 */
export function stepChart({ edges, axis, series, markers = [], unit, acrossTitle, height = 280, ...about }) {
  function draw(width) {
    const up = numberAxis([0, ...series.flatMap((each) => each.values)], height / 50, { finest: 1 });
    const area = frame({ width, height, across: axis(width / 70), up, upTitle: unit, acrossTitle });
    const pixels = edges.map(area.x);
    const marks = [
      series.map((each) => shape(each, pixels, area)),
      markers.map((each) => marker(area, each)),
    ];
    return { area, marks, spots: pixels.slice(1).map((end, at) => ({ x: (pixels[at] + end) / 2 })) };
  }
  return figure({ height, draw, keys: series.filter((each) => each.label), ...about });
}

/** The `edges` and `axis` of consecutive intervals, given the first. */
export function alongTheClock(first, intervalMinutes, intervals) {
  const edges = Array.from({ length: intervals + 1 }, (_, at) => minuteOf(first) + at * intervalMinutes);
  const firstDate = first.date && daysAfter(first.date, -first.day);
  return { edges, axis: (room) => clockAxis(edges[0], edges.at(-1), room, firstDate) };
}
