// A backtest: several ways to plan on days that happened.

import { stepChart } from "../charts/steps.js";
import { MODELS } from "../run/details.js";
import { el } from "../shared/dom.js";
import { count, date, goal, money, number, percent } from "../shared/format.js";
import { jobPage } from "../shared/jobs.js";
import { card, disclosure, heading, lead, tile, tiles, warnings } from "../shared/parts.js";
import { BLIND, HEDGED, IDEAL, costAgainstService } from "./approaches.js";

const point = (replay, style) => ({
  style,
  name: replay.name,
  cost: replay.total_cost,
  wages: replay.wages,
  service: replay.service_level,
  metTarget: replay.share_of_days_met_target,
});

/** Its place in the list, or -1 if no buffer was tried. */
function cheapest(rivals) {
  const costs = rivals.map((each) => each.total_cost);
  return costs.indexOf(Math.min(...costs));
}

/** A difference within two standard errors is not called a saving. */
function savingTile({ share_saved: share, standard_error: error, buffer }) {
  const amount = `${percent(Math.abs(share), 1)} ${share < 0 ? "more" : "less"}`;
  const rival = `than Erlang C on recent weekdays with its best buffer, ${percent(buffer)}`;
  if (error === null || Math.abs(share) <= 2 * error) {
    return tile("Pay at equal service", "About equal", `${amount} ${rival}, which may be chance`);
  }
  return tile("Pay at equal service", amount, `${rival} (standard error ${number(100 * error, 1)} points)`);
}

/** For a backtest from before calls were replayed, which has only total costs. */
function rivalTile({ name, extra_cost: extra, extra_cost_standard_error: error }) {
  const amount = money(Math.abs(extra));
  if (Math.abs(extra) <= 2 * error) {
    const gap = `${amount} a day ${extra < 0 ? "more" : "less"} than ${name}, which may be chance`;
    return tile("Cost against the cheapest buffer", "About equal", gap);
  }
  const label = `${extra < 0 ? "Extra cost" : "Saving"} against the cheapest buffer`;
  return tile(label, amount, `a day, against ${name}`);
}

function headline({ summary, model, promise, equal_service: equal }) {
  const notional = model.understaffing_cost > 0 && `${money(model.total_cost)} with the price of understaffing`;
  return [
    lead(summary),
    tiles(
      tile("Mean pay of a day", money(model.pay), notional),
      tile(
        "Days on target",
        percent(promise.achieved),
        `${percent(promise.promised)} promised; ${percent(model.service_level, 1)} of calls answered in time`,
      ),
      equal && savingTile(equal),
    ),
  ];
}

function costHeadline({ model, erlang_c: rivals, days_replayed: days }) {
  const rival = rivals[cheapest(rivals)];
  const excess = model.share_over_perfect_information;
  const met = el("b", {}, `${number(model.days_met_target)} of ${count(days, "day")}`);
  return [
    lead(
      "Planned from earlier days only, a day would have cost ",
      el("b", {}, money(model.total_cost)),
      " on average, with the target met on ",
      met,
      ".",
    ),
    tiles(
      tile(
        "Mean cost of a day",
        money(model.total_cost),
        excess !== null && `${percent(excess, 1)} above perfect information`,
      ),
      tile(
        "Days on target",
        percent(model.share_of_days_met_target),
        `${percent(model.service_level, 1)} of calls answered in time`,
      ),
      rival && rivalTile(rival),
    ),
  ];
}

function dayByDay({ days, erlang_c: rivals }) {
  const best = cheapest(rivals);
  const series = [
    {
      label: "Perfect information",
      style: "pale",
      values: days.map((day) => day.perfect_information.total_cost),
    },
    best >= 0 && {
      label: "Cheapest buffer",
      style: "line dashed",
      values: days.map((day) => day.erlang_c[best].total_cost),
    },
    { label: "The model", style: "line strong", values: days.map((day) => day.model.total_cost) },
  ].filter(Boolean);
  function axis(room) {
    const ticks = days.map((day, at) => [at + 0.5, date(day.date, {})]);
    return {
      from: 0,
      to: days.length,
      ticks: ticks.filter((_, at) => at % Math.ceil(days.length / room) === 0),
    };
  }
  return stepChart({
    axis,
    series,
    edges: [...days.keys(), days.length],
    label: "Total cost of each replayed day",
    unit: "Total cost",
    headings: ["Day", "Calls", "Forecast", ...series.map((each) => each.label), "Model's service"],
    rows: days.map((day, at) => [
      date(day.date),
      number(day.calls),
      number(day.forecast_calls),
      ...series.map((each) => money(each.values[at])),
      percent(day.model.service_level, 1),
    ]),
  });
}

function present({ title, job: { result }, input }) {
  const approaches = [
    point(
      { ...result.model, name: MODELS[input.model.kind] + (input.update ? ", with the update" : "") },
      input.model.kind === "cover" ? BLIND : HEDGED,
    ),
    ...result.erlang_c.map((each) => point(each, BLIND)),
    point({ ...result.perfect_information, name: "Perfect information" }, IDEAL),
  ];
  const skipped = result.skipped_days;
  const reasons = () =>
    el(
      "ul",
      {},
      skipped.map((day) => el("li", {}, `${date(day.date)}: ${day.reason}`)),
    );
  return [
    heading(title, `${count(result.days_replayed, "day")} replayed · ${goal(input.service)}`),
    result.promise ? headline(result) : costHeadline(result),
    warnings(result.warnings),
    costAgainstService(approaches, input.service, result.understaffing_cost_per_hour),
    card(
      "Day by day",
      dayByDay(result),
      skipped.length > 0 && disclosure(`${count(skipped.length, "day")} left out`, reasons),
    ),
  ];
}

export const backtestPage = (visit, id) => jobPage(visit, "backtest", id, present);
