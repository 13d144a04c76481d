// Why a roster is as it is: what a repair changed, the team's size, unmet wishes and fairness.

import { rosterLabels } from "../people/contracts.js";
import { labelsOf } from "../shared/centres.js";
import { count, hours, money, number, shortDate, total } from "../shared/format.js";
import { bullets, card, disclosure, lead, note } from "../shared/parts.js";
import { scrolling, tableOf } from "../shared/tables.js";
import { plain } from "../shared/wording.js";

const listOf = (title, items, columns) =>
  items.length > 0 &&
  disclosure(`${title} (${number(items.length)})`, () => scrolling(title, tableOf(title, items, columns)));

function teamSize({ team_size: gaps, one_more_agent: extras }) {
  const { too_small: small = [], too_large: large = [] } = Object.groupBy(gaps, (gap) => gap.kind);
  const agentHours = (some) => count(Math.round(total(some, "agent_hours")), "agent-hour");
  const columns = [
    ["Day", (gap) => shortDate(gap.date)],
    ["When", (gap) => [gap.shift ?? hours(gap), gap.group].filter(Boolean).join(", "), "words"],
    ["Agents", (gap) => number(gap.agents)],
    ["Agent-hours", (gap) => number(gap.agent_hours, 1)],
  ];
  function extra({ contract, group, paid_minutes: minutes, pay, missing_hours_filled: filled }) {
    const who = `One more agent on ${contract}${group ? ` in ${group}` : ""}`;
    const work = `${number(minutes / 60)} hours for ${money(pay)}`;
    return `${who} would work ${work}, and fill ${number(filled, 1)} of the missing hours.`;
  }
  const verdicts = [
    small.length && `is short of ${agentHours(small)}`,
    large.length && `has ${agentHours(large)} to spare`,
  ];
  return [
    lead(`The team ${verdicts.filter(Boolean).join(", and at other times ") || "is the right size"}.`),
    small.length > 0 && bullets(extras.filter((each) => each.missing_hours_filled > 0).map(extra)),
    listOf("When it is too small", small, columns),
    listOf("When it is too large", large, columns),
  ];
}

function fairness(contracts) {
  const range =
    (name, unit = 1) =>
    (contract) =>
      [...new Set([contract[name].least, contract[name].most].map((value) => number(value / unit, 1)))].join(
        "–",
      );
  return [
    note("From the least to the most that an agent on each contract has."),
    tableOf("Fairness", contracts, [
      ["Contract", (each) => each.contract],
      ["Agents", (each) => number(each.agents)],
      ["Paid hours", range("paid_minutes", 60)],
      ["Weekends", range("weekends")],
      ["Nights", range("nights")],
      ["Unmet wishes", range("unmet_wishes")],
    ]),
  ];
}

export function explanationCard({ job: { result }, input }) {
  const labels = labelsOf(input.team.agents);
  const wording = rosterLabels(input.team);
  const who = ["Agent", (each) => labels.get(each.agent)];
  const when = ["Day", (each) => shortDate(each.date), "words"];
  const shift = (name) => (change) => (change[name] ? hours(change[name]) : "Off");
  const unmet = result.agents.flatMap(({ agent, unmet_wishes: wishes }) =>
    wishes.map((wish) => ({ ...wish, agent })),
  );
  return card(
    "The team",
    teamSize(result),
    listOf("Shifts that were changed", result.changes, [
      who,
      when,
      ["Before", shift("before")],
      ["Now", shift("after")],
    ]),
    listOf("Wishes that are not met", unmet, [
      who,
      when,
      ["Why", (wish) => plain(wish.detail, wording), "words"],
    ]),
    disclosure("How the load is shared", () => fairness(result.fairness)),
  );
}
