// Where the calls come from: an example, or a history file.

import { el, fill } from "../shared/dom.js";
import { EXAMPLES } from "./examples.js";
import { historySource } from "./history.js";
import { preview } from "./preview.js";

function dropZone(onFile) {
  const onchange = ({ target }) => {
    if (target.files.length) onFile(target.files[0]);
    target.value = ""; // So that the same file can be chosen again after it has been mended.
  };
  const zone = el(
    "label",
    { class: "drop" },
    el("input", { type: "file", class: "unseen", onchange }),
    el("strong", {}, "Drop in a history file, or choose one"),
    el("span", { class: "quiet" }, "CSV or XLSX: calls by interval, or a log of calls"),
  );
  for (const type of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(type, (event) => {
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) onFile(event.dataTransfer.files[0]);
    });
  }
  return zone;
}

function choicesFor({ fit: { uncertainty } }) {
  return {
    break_minutes: 0,
    has_update: uncertainty.morning_until !== null,
    update_at: uncertainty.morning_until,
  };
}

/** `suggest` gets the choices that suit the calls, and `onKind` whether they come from a history. */
export function sourcePicker({ suggest, onKind }) {
  const shown = el("div", { class: "stack" });
  let source = null;

  function use(next, example) {
    source = next;
    for (const [at, button] of buttons.entries()) {
      button.setAttribute("aria-pressed", EXAMPLES[at] === example);
    }
    fill(shown, source.node);
  }

  function useFile(file, example) {
    use(
      historySource(file, (forecast) => suggest(choicesFor(forecast))),
      example,
    );
    onKind(true);
  }

  function useExample(example) {
    if (example.file) return useFile(example.file(), example);
    use({ node: preview(example.forecast), ready: async () => example }, example);
    suggest(example.choices);
    onKind(false);
  }

  const buttons = EXAMPLES.map((example) =>
    el(
      "button",
      { type: "button", class: "example", onclick: () => useExample(example) },
      el("strong", {}, example.name),
      el("span", { class: "quiet" }, example.about),
    ),
  );
  const examples = el("div", { class: "fields", role: "group", "aria-label": "Examples" }, buttons);
  return {
    node: el("fieldset", {}, el("legend", {}, "Calls"), examples, dropZone(useFile), shown),
    ready: () => source.ready(),
    useFirstExample: () => useExample(EXAMPLES[0]),
  };
}
