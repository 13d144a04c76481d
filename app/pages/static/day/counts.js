// A field for each interval's count of calls.

import { get, put } from "../shared/api.js";
import { el, fill } from "../shared/dom.js";
import { field, form } from "../shared/forms.js";
import { card, note } from "../shared/parts.js";

const MOST_FIELDS_UNFOLDED = 100;

function grouped(intervals, fields) {
  const grid = (content) => el("div", { class: "fields counts" }, content);
  if (intervals.length <= MOST_FIELDS_UNFOLDED) return grid(fields);
  const days = [...new Set(intervals.map((each) => each.day))];
  const of = (day) => fields.filter((_, at) => intervals[at].day === day);
  return days.map((day) => el("details", {}, el("summary", {}, `Day ${day}`), grid(of(day))));
}

export function countsCard({ id, outlook: { intervals } }, refresh) {
  const fields = intervals.map(({ start }, at) =>
    field(`calls_${at}`, start, { min: 0, at: [`/calls/${at}`] }),
  );
  const inputs = fields.map((each) => each.querySelector("input"));
  const edited = new Set();
  const status = el("span", { class: "quiet", role: "status" });

  async function save(values) {
    // Saving replaces all counts, and another system may have sent some since this page last looked.
    const { actuals } = await get(`days/${id}`);
    const calls = inputs.map((input, at) => (edited.has(input) ? values[input.name] : actuals[at]) ?? null);
    await put(`days/${id}/actuals`, {
      calls: calls.slice(0, calls.findLastIndex((each) => each !== null) + 1 || 1),
    });
    edited.clear();
    await refresh();
    fill(status, "Saved.");
  }

  const entry = form(save, grouped(intervals, fields));
  entry.append(el("div", { class: "actions" }, el("button", { class: "primary" }, "Save counts"), status));
  entry.addEventListener("input", ({ target }) => {
    edited.add(target);
    fill(status, "Not saved yet.");
  });
  const node = card(
    "Enter counts",
    note("Calls offered in the interval that starts at each time. Leave unknown ones empty."),
    entry,
  );

  function update(day) {
    node.hidden = day.status === "cancelled";
    inputs.forEach((input, at) => {
      const stored = String(day.actuals[at] ?? "");
      if (!edited.has(input) && input.value !== stored) input.value = stored;
    });
  }
  return { node, update };
}
