// Cost against service for several ways to plan, as a chart and its numbered table.

import { scatterChart } from "../charts/scatter.js";
import { el } from "../shared/dom.js";
import { money, percent } from "../shared/format.js";
import { card, note, table } from "../shared/parts.js";

export const HEDGED = "dot solid";
export const BLIND = "dot rival";
export const IDEAL = "dot ideal";
const KEYS = [
  { style: HEDGED, label: "Plans for uncertainty" },
  { style: BLIND, label: "Plans for one forecast" },
  { style: IDEAL, label: "Knows the calls beforehand" },
];

/** Each approach is `{name, style, cost, wages, service, metTarget}`, with a style from `KEYS`. */
export function costAgainstService(approaches, { target }, price) {
  const headings = ["Approach", "Total cost", "Answered in time", "Days on target", "Wages"];
  const rows = approaches.map((each, index) => [
    `${index + 1}. ${each.name}`,
    money(each.cost),
    percent(each.service, 1),
    percent(each.metTarget),
    money(each.wages),
  ]);
  const label = "Cost against service for each approach";
  const keys = KEYS.filter(({ style }) => approaches.some((each) => each.style === style));
  const pricing =
    price === null ? "Being short costs nothing here." : `An agent short costs ${money(price)} an hour.`;
  return card(
    "Cost against service",
    note(`Lower and further right is better. ${pricing}`),
    scatterChart({ label, keys, headings, rows, target, points: approaches, costTitle: "Mean total cost" }),
    el("div", { class: "approaches" }, table(label, headings, rows)),
  );
}
