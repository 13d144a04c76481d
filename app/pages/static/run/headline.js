// What a plan costs, how well it serves and what it saves, in a sentence and three figures.

import { el, fill } from "../shared/dom.js";
import { count, exactPercent, inPay, money, number, percent, sum } from "../shared/format.js";
import { lead, tile, tiles } from "../shared/parts.js";
import { BUFFER, formulaOf } from "./studies.js";

function costTile(expected) {
  const parts = [
    ["wages", expected.wages],
    ["update", expected.update_cost],
    ["understaffing", expected.understaffing_cost],
    ["overtime", expected.overtime_cost],
  ].filter(([, amount]) => Math.abs(amount) >= 0.005);
  const detail =
    parts.length > 1
      ? parts.map(([name, amount]) => `${name}\u00a0${money(amount)}`).join(", ")
      : "all in wages";
  return tile("Expected cost", money(expected.total_cost), detail);
}

/** A difference that sampling could explain is not called a saving. */
function saving(own, baseline) {
  const amount = baseline.total_cost.mean - own.total_cost.mean;
  const doubt = Math.hypot(...[own, baseline].map(({ total_cost }) => total_cost.ci_high - total_cost.mean));
  if (Math.abs(amount) <= Math.max(doubt, 0.005))
    return { label: "Cost", value: "About equal", words: "about the same as" };
  const share = Math.abs(amount) / baseline.total_cost.mean;
  const size = Number.isFinite(share) ? percent(share, 1) : money(Math.abs(amount));
  const [label, direction] = amount > 0 ? ["Saving", "less"] : ["Extra cost", "more"];
  return { label, value: money(Math.abs(amount)), words: `${size} ${direction} than` };
}

const pay = (trial) => trial.total_cost.mean - trial.understaffing_cost.mean;

function savingTile(sentence, service, studies) {
  const rival = `${formulaOf(service)} + ${exactPercent(BUFFER)}`;
  const label = `Saving against ${rival}`;
  const node = tile(label, "…", "simulating both plans");
  Promise.all([studies.simulation, studies.baseline]).then(
    ([own, baseline]) => {
      const found = saving(own, baseline);
      const chance = percent(baseline.chance_of_meeting_target.mean);
      const isPriced = own.understaffing_cost.mean + baseline.understaffing_cost.mean > 0;
      const inMoney = isPriced ? `; ${inPay(pay(baseline) - pay(own))}` : "";
      const detail = `in simulation${inMoney}; that plan's chance of meeting the target is ${chance}`;
      node.replaceWith(tile(`${found.label} against ${rival}`, found.value, detail));
      fill(sentence, ` It costs ${found.words} ${formulaOf(service)} with a ${exactPercent(BUFFER)} buffer.`);
    },
    (error) => node.replaceWith(tile(label, "Not known", error.message)),
  );
  return node;
}

export function headline({ expected, schedule }, { service }, studies) {
  const agents = sum(schedule.map((shift) => shift.agents));
  const cost = el("b", {}, money(expected.total_cost));
  if (!service) {
    const verdict =
      expected.shortfall_agent_hours > 0
        ? "leaves some of the requirement uncovered"
        : "covers the requirement";
    return [
      lead("This plan costs ", cost, ` and ${verdict}.`),
      tiles(
        costTile(expected),
        tile(
          "Shifts to fill",
          number(agents),
          `of ${count(schedule.length, "kind")}, by name, start and length`,
        ),
        tile("Agent-hours short", number(expected.shortfall_agent_hours, 1), "against the agents required"),
      ),
    ];
  }
  const chance = percent(expected.chance_of_meeting_target);
  const against = el("span", { role: "status" });
  const goal = `${exactPercent(service.target)} of calls within ${number(service.within_seconds, 1)} seconds`;
  return [
    lead(
      "Expect this plan to cost ",
      cost,
      `. Its chance of answering ${goal} is `,
      el("b", {}, chance),
      ".",
      against,
    ),
    tiles(
      costTile(expected),
      tile(
        "Chance of meeting the target",
        chance,
        `${percent(expected.service_level, 1)} of calls answered in time, on average`,
      ),
      savingTile(against, service, studies),
    ),
  ];
}
