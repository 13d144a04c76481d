// A comparison: several ways to plan on the same simulated days.

import { el } from "../shared/dom.js";
import { count, goal, inPay, money, number } from "../shared/format.js";
import { jobPage } from "../shared/jobs.js";
import { heading, lead, tile, tiles, warnings } from "../shared/parts.js";
import { BLIND, HEDGED, IDEAL, costAgainstService } from "./approaches.js";

const point = (approach, style) => ({
  style,
  name: approach.name,
  cost: approach.total_cost.mean,
  wages: approach.wages.mean,
  service: approach.service_level.mean,
  metTarget: approach.chance_of_meeting_target.mean,
});

function estimateTile(label, estimate, against, paySaved) {
  if (!estimate) return null;
  const meaning = paySaved ? `${against}; ${inPay(paySaved.mean)}` : against;
  const margin = number(estimate.ci_high - estimate.mean, 0, { maximumSignificantDigits: 2 });
  return tile(label, money(estimate.mean), estimate.ci_high === null ? meaning : `±${margin}, ${meaning}`);
}

function present({ title, job: { result }, input }) {
  const isBlind = ({ volume_buffer, model }) => volume_buffer !== null || model.kind === "cover";
  const approaches = [
    ...result.candidates.map((each, index) => point(each, isBlind(input.candidates[index]) ? BLIND : HEDGED)),
    point({ ...result.mean_day, name: "Best plan for the mean day" }, BLIND),
    ...(result.perfect_information
      ? [point({ ...result.perfect_information, name: "Perfect information" }, IDEAL)]
      : []),
  ];
  const best = result.candidates.reduce((least, each) =>
    each.total_cost.mean < least.total_cost.mean ? each : least,
  );
  return [
    heading(title, `${count(result.days, "simulated day")} · ${goal(input.service)}`),
    lead(el("b", {}, best.name), ` is the cheapest candidate, at ${money(best.total_cost.mean)} on average.`),
    tiles(
      estimateTile(
        "Value of planning for uncertainty",
        best.value_of_modelling_uncertainty,
        "against the plan for the mean day",
        best.pay_saved_by_modelling_uncertainty,
      ),
      estimateTile(
        "Value of the update",
        best.value_of_updating,
        "against the same model without one",
        best.pay_saved_by_updating,
      ),
      estimateTile("Cost of not knowing", best.cost_over_perfect_information, "against perfect information"),
    ),
    warnings(result.warnings),
    costAgainstService(approaches, input.service, result.understaffing_cost_per_hour),
  ];
}

export const comparisonPage = (visit, id) => jobPage(visit, "comparison", id, present);
