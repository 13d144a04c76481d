// A forecast at a glance, before it is planned for.

import { alongTheClock, stepChart } from "../charts/steps.js";
import { clock, number, sum } from "../shared/format.js";
import { note, warnings } from "../shared/parts.js";

export function preview(forecast) {
  const { calls, interval_minutes: minutes } = forecast;
  const { edges, axis } = alongTheClock(forecast, minutes, calls.length);
  const inBrief = () =>
    `About ${number(sum(calls))} calls of ${number(forecast.handle_time_seconds)} seconds, ` +
    `give or take ${number(forecast.busyness.sd * 100)}% from day to day.`;
  return [
    note(forecast.fit?.summary ?? inBrief()),
    warnings(forecast.warnings),
    stepChart({
      edges,
      axis,
      label: "Forecast calls in each interval",
      unit: `Calls per ${minutes} minutes`,
      height: 150,
      series: [{ style: "pale", values: calls }],
      headings: ["Interval", "Calls"],
      rows: calls.map((amount, at) => [clock(edges[at]), number(amount)]),
    }),
  ];
}
