// The update and any further checkpoints: when each is due, and what it decided.

import { changesInBrief, changesInFull, hasChanges } from "../shared/changes.js";
import { instant, number, signedMoney } from "../shared/format.js";
import { badge, card, lead, note, warnings } from "../shared/parts.js";

function decided({ decision, late, settled_at }, when) {
  return [
    lead(`${changesInBrief(decision)}.`),
    hasChanges(decision) && changesInFull(decision),
    note(
      `Decided ${late ? "late, " : ""}${when(settled_at)} at a busyness of ${number(decision.busyness, 2)}. `,
      `It changes the cost by ${signedMoney(decision.update_cost)}.`,
    ),
    warnings(decision.warnings),
  ];
}

function undecided({ status, detail, due_at, waiting_until }, when) {
  if (status === "scheduled") return note(`Due ${when(due_at)}, from the calls counted by then.`);
  if (status === "waiting") return note(`Waiting for missing counts until ${when(waiting_until)}.`);
  return note(detail ?? "Nothing was decided.");
}

export function updateCards(checkpoints, timezone) {
  const when = (iso) => instant(iso, timezone);
  return checkpoints.map((each, index) =>
    card(
      [`${index ? "Checkpoint" : "The update"} at ${each.at} `, badge(each.status)],
      (each.decision ? decided : undecided)(each, when),
    ),
  );
}
