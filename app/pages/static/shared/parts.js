// The pieces that every page is made of.

import { el, fill, newId, withCode } from "./dom.js";
import { dayName, words } from "./format.js";

export function heading(title, subtitle, actions) {
  return el(
    "header",
    { class: "heading" },
    el("div", {}, el("h1", { tabindex: -1 }, title), subtitle && el("p", { class: "quiet" }, subtitle)),
    actions && el("div", { class: "actions" }, actions),
  );
}

export function card(title, ...content) {
  const id = newId();
  return el("section", { class: "card", "aria-labelledby": id }, el("h2", { id }, title), content);
}

export const note = (...content) => el("p", { class: "quiet" }, content);
export const lead = (...content) => el("p", { class: "lead" }, content);
export const badge = (status) => el("span", { class: `badge ${status}` }, words(status));

/** `tone` is "error", "warning" or "plain". */
export function notice(tone, ...content) {
  return el("div", { class: `notice ${tone}`, role: tone === "error" && "alert" }, content);
}

export function warnings(list) {
  if (!list?.length) return null;
  return notice(
    "warning",
    list.map(({ detail }) => el("p", {}, el("strong", {}, "Warning: "), withCode(detail))),
  );
}

export function tile(label, value, detail) {
  return el("div", { class: "tile" }, el("dt", {}, label), el("dd", {}, el("strong", {}, value), detail));
}

export const tiles = (...content) => el("dl", { class: "tiles" }, content);

/** Label and value pairs; anything else in the list is left out. */
export function facts(pairs) {
  const rows = pairs.filter(Array.isArray);
  return el(
    "dl",
    { class: "facts" },
    rows.map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value))),
  );
}

/** The content is built when it is first opened, since it may be thousands of cells. */
export function disclosure(summary, build) {
  const node = el("details", {}, el("summary", {}, summary));
  node.addEventListener("toggle", () => node.append(build()), { once: true });
  return node;
}

/** Buttons for the days of `entries`, and below them what `draw(entry)` makes of the chosen one. */
export function dayByDay(entries, draw) {
  const shown = el("div", { class: "stack" });
  const buttons = entries.map((entry) =>
    el("button", { type: "button", onclick: () => choose(entry) }, dayName(entry)),
  );
  function choose(entry) {
    for (const [at, button] of buttons.entries()) button.setAttribute("aria-pressed", entries[at] === entry);
    fill(shown, draw(entry));
  }
  choose(entries[0]);
  return [el("div", { class: "actions", role: "group", "aria-label": "Day to show" }, buttons), shown];
}

/** Each row's first cell names it. Columns listed in `text` hold words; the others hold numbers. */
export function table(label, headings, rows, text = [0]) {
  const cell = (tag, scope, content, column) =>
    el(tag, { scope, class: !text.includes(column) && "number" }, content);
  const line = (row) =>
    row.map((each, column) => (column ? cell("td", null, each, column) : cell("th", "row", each, 0)));
  return el(
    "div",
    { class: "scroller", role: "group", "aria-label": label, tabindex: 0 },
    el(
      "table",
      {},
      el(
        "thead",
        {},
        el(
          "tr",
          {},
          headings.map((each, column) => cell("th", "col", each, column)),
        ),
      ),
      el(
        "tbody",
        {},
        rows.map((row) => el("tr", {}, line(row))),
      ),
    ),
  );
}

/** A button that ignores presses while `act` runs, and says below its row why it failed. */
export function action(label, act, attributes = {}) {
  const fault = el("p", { class: "fault", role: "alert" });
  const button = el("button", { type: "button", ...attributes }, label);
  button.addEventListener("click", async () => {
    if (button.ariaBusy === "true") return;
    button.ariaBusy = "true";
    fault.remove();
    try {
      await act();
    } catch (error) {
      button.parentElement?.append(fill(fault, error.message));
    }
    button.ariaBusy = "false";
  });
  return button;
}

/** Open a form in a modal dialog, which is removed once it closes. */
export function dialog(title, form, confirmLabel) {
  const id = newId();
  const node = el(
    "dialog",
    { "aria-labelledby": id, onclose: () => node.remove() },
    el("h2", { id }, title),
    form,
  );
  const back = el("button", { type: "button", onclick: () => node.close() }, "Not now");
  form.append(el("div", { class: "actions" }, el("button", { class: "primary" }, confirmLabel), back));
  document.body.append(node);
  node.showModal();
  return node;
}
