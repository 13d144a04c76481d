// Agents on duty against the range of what may be required.

import { alongTheClock, stepChart } from "../charts/steps.js";
import { intervalNames, minuteOf, number, percent, sum } from "../shared/format.js";
import { card, note } from "../shared/parts.js";

/** Agents on duty if each day follows the rule at this place. Each policy changes its own intervals alone. */
function afterRule(policies, place, scheduled) {
  const rules = policies.map(({ rules }) => rules.at(place).agents_per_interval);
  return scheduled.map((agents, at) => agents + sum(rules.map((each) => each[at] - agents)));
}

export function staffing({ intervals, interval_minutes, update_policies: policies }, forecast) {
  const [policy] = policies;
  const column = (name) => intervals.map((each) => each[name]);
  const isUncertain = intervals.some((each) => each.required_low !== each.required_high);
  const required = isUncertain
    ? [
        {
          label: "Required, 90% range",
          style: "band",
          values: column("required_high"),
          lows: column("required_low"),
        },
        { label: "Required, median", style: "line dashed", values: column("required_median") },
      ]
    : [{ label: "Required", style: "band", values: column("required_median"), lows: intervals.map(() => 0) }];
  const onDuty = { label: policy ? "Scheduled" : "On duty", style: "line strong", values: column("agents") };
  const [quietest, busiest] = [0, -1].map((at) => afterRule(policies, at, column("agents")));
  const updated = policy
    ? [
        { label: "After the quietest and the busiest rule", style: "line thin", values: quietest },
        { style: "line thin", values: busiest },
      ]
    : [];
  const columns = [
    forecast.calls && ["Calls", (each) => number(each.calls)],
    [onDuty.label, (each) => number(each.agents)],
    policy && ["After the update", (_, at) => `${number(quietest[at])}–${number(busiest[at])}`],
    [isUncertain ? "Required, median" : "Required", (each) => number(each.required_median)],
    isUncertain && [
      "Required, 90% range",
      (each) => `${number(each.required_low)}–${number(each.required_high)}`,
    ],
    isUncertain && ["Chance of being short", (each) => percent(each.chance_short)],
    forecast.calls && ["Answered in time", (each) => percent(each.service_level)],
  ].filter(Boolean);
  const names = intervalNames(intervals);
  const chart = stepChart({
    ...alongTheClock(intervals[0], interval_minutes ?? forecast.interval_minutes, intervals.length),
    label: `Agents on duty against agents required, with at most ${number(Math.max(...column("agents")))} on duty`,
    unit: "Agents",
    series: [...required, ...updated, onDuty],
    markers: policies.map(({ at, day }, place) => ({
      at: minuteOf({ start: at, day }),
      label: place ? "" : `Update ${at}`,
    })),
    headings: ["Interval", ...columns.map(([name]) => name)],
    rows: intervals.map((each, at) => [names[at], ...columns.map(([, cell]) => cell(each, at))]),
  });
  const movesBreaks = policies.some(({ rules }) => rules.some((rule) => rule.breaks.length));
  const caveat =
    movesBreaks && note("Each rule of the update places the later breaks anew, in place of the schedule's.");
  return card("Agents on duty", caveat, chart);
}
