// Whom a rule or a decision adds and releases.

import { el } from "./dom.js";
import { capitalised, count, hours, number, sum } from "./format.js";
import { disclosure } from "./parts.js";

export function changesInBrief({ add, release }) {
  const total = (verb, changes) =>
    changes.length && `${verb} ${count(sum(changes.map((each) => each.agents)), "agent")}`;
  return capitalised(
    [total("add", add), total("release", release)].filter(Boolean).join(" and ") || "change nothing",
  );
}

export function changesInFull({ add, release, breaks }) {
  const shift = (name, start, minutes) => `${name} ${hours({ start, minutes })}`;
  const line = (verb) => (change) =>
    el(
      "li",
      {},
      `${verb} ${number(change.agents)} for ${hours(change)} `,
      el("span", { class: "quiet" }, `(${shift(change.shift, change.shift_start, change.shift_minutes)})`),
    );
  const pauses = breaks
    .filter((each) => each.breaks.length)
    .map((each) => {
      const times = each.breaks.map((pause) => `${pause.name} ${hours(pause)} (${pause.agents})`);
      return el("li", {}, `${shift(each.shift, each.start, each.minutes)}: ${times.join(", ")}`);
    });
  return el(
    "div",
    { class: "changes" },
    el("ul", {}, add.map(line("Add")), release.map(line("Release"))),
    pauses.length > 0 && disclosure("Breaks after the change", () => el("ul", {}, pauses)),
  );
}

export const hasChanges = ({ add, release, breaks }) => add.length + release.length + breaks.length > 0;
