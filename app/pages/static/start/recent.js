// The latest runs, live days, comparisons and backtests.

import { BASELINE_JOB } from "../run/studies.js";
import { get } from "../shared/api.js";
import { el, fill } from "../shared/dom.js";
import { capitalised, date, instant } from "../shared/format.js";
import { badge, card, note } from "../shared/parts.js";

const SHOWN = 6;
const LISTS = [
  { kind: "run", title: "Recent runs", empty: "None yet. Solve an example to see one." },
  { kind: "day", title: "Live days", empty: "None yet. Put a run with an update in service." },
  { kind: "comparison", title: "Comparisons" },
  { kind: "backtest", title: "Backtests" },
];

function entry(kind, item) {
  const link = el(
    "a",
    { href: `#/${kind}s/${item.id}` },
    item.name ?? `${capitalised(kind)} ${item.id.slice(-6)}`,
  );
  const when = item.date ? date(item.date) : instant(item.created_at);
  return el("li", {}, link, el("span", { class: "quiet" }, when), badge(item.status));
}

function list({ kind, title, empty }, signal) {
  const entries = el("ul", { class: "recent" });
  const status = note("Loading…");
  const more = el("button", { type: "button", class: "link", hidden: true, onclick: showMore }, "Show more");
  const node = card(title, entries, status, more);
  const waiting = [];
  let query = "limit=50";

  async function showMore() {
    more.hidden = true;
    try {
      while (query && waiting.length <= SHOWN) {
        const page = await get(`${kind}s?${query}`, { signal });
        waiting.push(...page.items.filter((item) => item.name !== BASELINE_JOB));
        query = page.next_cursor && new URLSearchParams({ limit: 50, cursor: page.next_cursor });
      }
    } catch (error) {
      return fill(status, error.message);
    }
    const added = waiting.splice(0, SHOWN).map((item) => entry(kind, item));
    const isFirst = !entries.children.length;
    entries.append(...added);
    if (!isFirst) added[0].querySelector("a").focus();
    fill(status, !entries.children.length && empty);
    more.hidden = !waiting.length;
    node.hidden = !empty && !entries.children.length;
  }

  node.hidden = !empty;
  showMore();
  return node;
}

export const recent = (signal) =>
  el(
    "aside",
    { class: "stack" },
    LISTS.map((each) => list(each, signal)),
  );
