// Cost against service, one numbered point for each approach.

import { svg } from "../shared/dom.js";
import { exactPercent } from "../shared/format.js";
import { frame, marker, numberAxis } from "./axes.js";
import { figure } from "./figure.js";

const HEIGHT = 340;
const DIRECTIONS = [
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
  [1, -1],
  [-1, 1],
  [-1, -1],
  [1, 1],
];
const OFFSETS = [16, 30, 44].flatMap((reach) => DIRECTIONS.map(([x, y]) => ({ x: x * reach, y: y * reach })));

/** Puts each number at the nearest place that no point and no other number takes. */
function numbers(spots, area) {
  const taken = [...spots];
  const isFree = ({ x, y }) =>
    y < area.bottom - 6 && taken.every((other) => Math.hypot(other.x - x, other.y - y) > 15);
  return spots.map((spot, index) => {
    const places = OFFSETS.map(({ x, y }) => ({ x: spot.x + x, y: spot.y + y }));
    const { x, y } = places.find(isFree) ?? places[0];
    taken.push({ x, y });
    return [
      svg("line", { class: "axis", x1: spot.x, y1: spot.y, x2: x, y2: y }),
      svg("text", { class: "label", x, y: y + 4, "text-anchor": "middle" }, index + 1),
    ];
  });
}

/** Each of `points` is `{cost, service, style}`. */
export function scatterChart({ points, target, costTitle, ...about }) {
  function draw(width) {
    const costs = points.map((each) => each.cost);
    const levels = [target, ...points.map((each) => each.service)];
    const margin = (Math.max(...costs) - Math.min(...costs)) * 0.05;
    const up = numberAxis([Math.max(Math.min(...costs) - margin, 0), Math.max(...costs) + margin], 6);
    const ends = [Math.max(Math.min(...levels) - 0.01, 0), Math.min(Math.max(...levels) + 0.01, 1)];
    const across = numberAxis(ends, width / 80, { label: exactPercent });
    const area = frame({
      width,
      height: HEIGHT,
      across,
      up,
      upTitle: costTitle,
      acrossTitle: "Calls answered in time",
    });
    const spots = points.map(({ service, cost }) => ({ x: area.x(service), y: area.y(cost) }));
    const dots = spots.map(({ x, y }, index) =>
      svg("circle", { class: points[index].style, cx: x, cy: y, r: 6 }),
    );
    return {
      area,
      spots,
      marks: [marker(area, { at: target, label: "Target" }), numbers(spots, area), dots.reverse()],
    };
  }
  return figure({ height: HEIGHT, draw, isTabled: true, ...about });
}
