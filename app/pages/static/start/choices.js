// The fields for service, shifts and costs, and the request that they make.

import { ApiError } from "../shared/api.js";
import { el } from "../shared/dom.js";
import { checkbox, field } from "../shared/forms.js";

const TEMPLATE = "/shift_catalog/templates/0";
const BREAK = { from: 180, until: 300, shortestShift: 360 };
const RULES = 5;

const amount = (name, label, unit, at, more) =>
  field(name, label, { unit, at, min: 0, required: true, ...more });
const group = (title, ...fields) =>
  el("fieldset", {}, el("legend", {}, title), el("div", { class: "fields" }, fields));

export function choiceFields() {
  const update = el(
    "fieldset",
    { class: "fields" },
    field("update_at", "Count calls until", { type: "time", step: 60, required: true, at: ["/update"] }),
    amount("add_cost", "Cost of adding", "per hour", ["/update/add_cost_per_hour"], { value: 24 }),
    amount("refund", "Refund on release", "per hour", ["/update/release_refund_per_hour"], { value: 10 }),
  );
  const onchange = ({ target }) => (update.hidden = update.disabled = !target.checked);
  return [
    group(
      "Service goal",
      amount("target", "Calls answered", "%", ["/service/target"], { value: 80, max: 99.9 }),
      amount("within", "Within", "seconds", ["/service/within_seconds"], { value: 20 }),
      amount("shrinkage", "Shrinkage", "%", ["/service/shrinkage"], {
        value: 0,
        max: 95,
        hint: "Paid time off the phones.",
      }),
    ),
    group(
      "Shifts",
      amount("shortest", "Shortest", "hours", [`${TEMPLATE}/min_minutes`], { value: 4, min: 0.25, max: 24 }),
      amount("longest", "Longest", "hours", [`${TEMPLATE}/max_minutes`], { value: 8, min: 0.25, max: 24 }),
      amount("break_minutes", "Unpaid break", "minutes", [`${TEMPLATE}/breaks`], {
        max: 60,
        step: 1,
        hint: "In shifts of 6 hours or more.",
      }),
    ),
    group(
      "Costs",
      amount("wage", "Wage", "per hour", [`${TEMPLATE}/wage_per_hour`], { value: 20 }),
      amount("short_cost", "Each agent short", "per hour", ["/model"], {
        value: 200,
        hint: "Higher buys a safer plan.",
      }),
    ),
    el(
      "fieldset",
      {},
      el("legend", {}, "Update"),
      checkbox("Correct the day once its first calls are counted", {
        name: "has_update",
        checked: true,
        onchange,
      }),
      update,
    ),
  ];
}

/** Shifts are cut to the length of the day, so that some shift always fits. */
function template(values, { interval_minutes: interval, calls }) {
  if (values.shortest > values.longest) {
    const detail = `This is more than the longest shift, ${values.longest} hours. Lower it, or raise that.`;
    throw new ApiError(detail, 422, [{ pointer: `${TEMPLATE}/min_minutes`, detail }]);
  }
  const day = interval * calls.length;
  const [min_minutes, max_minutes] = [values.shortest, values.longest].map((each) =>
    Math.min(Math.round(each * 60), day),
  );
  const every = (step, span) => (step % interval === 0 && span % step === 0 ? step : interval);
  const onGrid = (minutes) => Math.floor(minutes / interval) * interval;
  const pause = {
    name: "Break",
    minutes: values.break_minutes,
    after_minutes: onGrid(BREAK.from),
    latest_after_minutes: onGrid(BREAK.until),
    min_shift_minutes: BREAK.shortestShift,
    paid: false,
  };
  return {
    name: "Standard",
    min_minutes,
    max_minutes,
    wage_per_hour: values.wage,
    start_every_minutes: every(30, day - min_minutes),
    length_every_minutes: every(60, max_minutes - min_minutes),
    breaks: values.break_minutes && max_minutes >= BREAK.shortestShift ? [pause] : [],
  };
}

/** What runs and backtests both take. */
export function planningChoices(values, forecast) {
  const update = {
    at: values.update_at,
    add_cost_per_hour: values.add_cost,
    release_refund_per_hour: values.refund,
    bands: RULES,
  };
  return {
    service: {
      target: values.target / 100,
      within_seconds: values.within,
      shrinkage: values.shrinkage / 100,
    },
    shift_catalog: { templates: [template(values, forecast)] },
    model: { kind: "expected_cost", understaffing_cost_per_hour: values.short_cost },
    update: values.has_update ? update : null,
  };
}
