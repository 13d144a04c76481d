// The start: a form that submits a run or a backtest, and what was made lately.

import { post } from "../shared/api.js";
import { el } from "../shared/dom.js";
import { daysAfter } from "../shared/format.js";
import { form, valuesOf } from "../shared/forms.js";
import { goTo, shortened } from "../shared/jobs.js";
import { heading } from "../shared/parts.js";
import { choiceFields, planningChoices } from "./choices.js";
import { recent } from "./recent.js";
import { sourcePicker } from "./source.js";

const BACKTEST_DAYS = 28;

async function solve({ name, forecast }, choices) {
  const calls = forecast.id ? { forecast_id: forecast.id } : { forecast };
  const solver = { time_limit_seconds: 30, relative_gap: 0.001 };
  goTo("run", await post("runs", { name: shortened(name), ...calls, ...choices, solver }));
}

async function backtest({ fileName, history, options }, choices) {
  const isLong = daysAfter(history.first_date, 2 * BACKTEST_DAYS) <= history.last_date;
  const request = {
    name: shortened(`Backtest: ${fileName}`),
    history_id: history.id,
    first_date: isLong ? daysAfter(history.last_date, 1 - BACKTEST_DAYS) : null,
    solver: { time_limit_seconds: 5, relative_gap: 0.005 },
  };
  goTo("backtest", await post("backtests", { ...request, ...options, ...choices }));
}

function planningForm() {
  const typedIn = new Set();
  const backtestButton = el("button", {}, "Backtest on past days");
  const source = sourcePicker({
    onKind: (isHistory) => (backtestButton.hidden = !isHistory),
    suggest(choices) {
      for (const [name, value] of Object.entries(choices)) {
        if (typedIn.has(name)) continue;
        const control = node.elements[name];
        control[control.type === "checkbox" ? "checked" : "value"] = value;
        control.dispatchEvent(new Event("change"));
      }
    },
  });
  async function submit(_, button) {
    const calls = await source.ready();
    // The values are read now, because a fit that has just ended may have suggested some.
    await (button === backtestButton ? backtest : solve)(
      calls,
      planningChoices(valuesOf(node), calls.forecast),
    );
  }
  const node = form(submit, source.node, choiceFields());
  node.append(
    el("div", { class: "actions pinned" }, el("button", { class: "primary" }, "Solve"), backtestButton),
  );
  node.classList.add("card");
  node.addEventListener("input", ({ target }) => typedIn.add(target.name));
  source.useFirstExample();
  return node;
}

// Kept between visits, so that coming back from a run finds the form as it was left.
let keptForm = null;

export function startPage({ show, signal }) {
  keptForm ??= planningForm();
  show(
    heading("Plan a day", "Pick an example or bring your own history, check the choices, and solve."),
    el("div", { class: "start" }, keptForm, recent(signal)),
  );
}
