// How cost and service vary over simulated days.

import { numberAxis } from "../charts/axes.js";
import { stepChart } from "../charts/steps.js";
import { el, fill } from "../shared/dom.js";
import { exactPercent, money, number, percent } from "../shared/format.js";
import { card, note, warnings } from "../shared/parts.js";

function histogram({ title, bins: { edges, days }, figures, write, tick, mark }) {
  const [low, high] = [write(figures.p05), write(figures.p95)];
  const summary = low === high ? `${low} on nearly every day` : `9 days in 10: ${low} to ${high}`;
  const chart = stepChart({
    edges,
    axis: (room) => numberAxis([...edges, mark.at], room * 0.7, { label: tick }),
    label: `Simulated days by ${title.toLowerCase()}`,
    unit: "Days",
    acrossTitle: title,
    height: 230,
    series: [{ style: "solid", values: days }],
    markers: [mark],
    headings: [title, "Days"],
    rows: days.map((amount, at) => [`${write(edges[at])} to ${write(edges[at + 1])}`, number(amount)]),
  });
  return el("div", {}, el("h3", {}, title), note(summary), figures.sd > 1e-9 && chart);
}

function charts(simulated, service) {
  const cost = histogram({
    title: "Total cost",
    bins: simulated.total_cost_histogram,
    figures: simulated.total_cost,
    write: money,
    mark: { at: simulated.total_cost.mean, label: "Mean" },
  });
  const level = histogram({
    title: "Calls answered in time",
    bins: simulated.service_level_histogram,
    figures: simulated.service_level,
    write: (share) => percent(share, 1),
    tick: exactPercent,
    mark: { at: service.target, label: "Target" },
  });
  return [
    note(`The plan, tried on ${number(simulated.days)} draws of the whole forecast.`),
    el("div", { class: "pair" }, cost, level),
    warnings(simulated.warnings),
  ];
}

export function spread(simulation, service) {
  const body = el("div", { class: "stack" }, note("Simulating…"));
  simulation.then(
    (simulated) => fill(body, charts(simulated, service)),
    (error) => fill(body, note(`The plan could not be simulated. ${error.message}`)),
  );
  return card("Good days and bad days", body);
}
