// The update policy: if this many calls have come by then, add or release these.

import { changesInBrief, changesInFull, hasChanges } from "../shared/changes.js";
import { el } from "../shared/dom.js";
import { dayName, number, percent, signedMoney } from "../shared/format.js";
import { card, dayByDay, disclosure, note, table } from "../shared/parts.js";

function range(from, to, write) {
  if (to === null) return from ? `${write(from)} or more` : "Any number";
  if (from === to) return write(to);
  return from ? `${write(from)} to ${write(to)}` : `Up to ${write(to)}`;
}

function rulesOf({ at, effective_from, expected_calls, rules }) {
  const countsCalls = rules[0].calls_from !== null;
  // A band can be so narrow that no whole number of calls falls in it.
  const reachable = rules.filter((rule) => rule.calls_to === null || rule.calls_to >= rule.calls_from);
  const rows = reachable.map((rule) => [
    countsCalls
      ? range(rule.calls_from, rule.calls_to, number)
      : range(rule.busyness_from, rule.busyness_to, (value) => number(value, 3)),
    hasChanges(rule) ? disclosure(changesInBrief(rule), () => changesInFull(rule)) : changesInBrief(rule),
    percent(rule.probability),
    signedMoney(rule.update_cost),
  ]);
  const headings = [`If ${countsCalls ? "calls" : "busyness"} by ${at}`, "Then", "Chance", "Cost"];
  return [
    note(
      `Count the day's calls up to ${at} and follow the rule that fits; changes begin at ${effective_from}. `,
      `At busyness 1, the forecast has ${number(expected_calls)} calls by then.`,
    ),
    el("div", { class: "rules" }, table("Rules of the update", headings, rows, [0, 1])),
  ];
}

export function policies(all) {
  const [first] = all;
  if (all.length > 1) return card(`The update at ${first.at} each day`, dayByDay(all, rulesOf));
  const day = first.date ? ` on ${dayName(first)}` : first.day ? ` on day ${first.day}` : "";
  return card(`The update at ${first.at}${day}`, rulesOf(first));
}
