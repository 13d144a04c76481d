// From a history file to the forecast of one date.

import { post, postOnce } from "../shared/api.js";
import { el, fill, withCode } from "../shared/dom.js";
import { count, date, daysAfter } from "../shared/format.js";
import { clearFaults, field, placeFaults, valuesOf } from "../shared/forms.js";
import { note, notice, warnings } from "../shared/parts.js";
import { preview } from "./preview.js";

const USUAL_HANDLE_SECONDS = 300;

function readingOptions() {
  const text = (name, label, placeholder = "Detect") => field(name, label, { type: "text", placeholder });
  const orders = [
    ["", "Detect"],
    ["dmy", "Day first (dmy)"],
    ["mdy", "Month first (mdy)"],
    ["ymd", "Year first (ymd)"],
  ];
  return el(
    "details",
    {},
    el("summary", {}, "How to read the file"),
    el(
      "div",
      { class: "fields" },
      field("date_order", "Order of dates", { options: orders }),
      text("timezone", "Centre's time zone", "Such as Europe/Paris"),
      text("sheet", "Sheet of a workbook"),
      text("date_column", "Column of dates"),
      text("time_column", "Column of times"),
      text("calls_column", "Column of calls"),
      text("more", "Other options", "Such as duplicates=sum"),
    ),
  );
}

function readingQuery(reading) {
  const { more = "", ...named } = valuesOf(reading);
  const others = new URLSearchParams(more.replace(/[,\s]+(?=\w+=)/g, "&"));
  return new URLSearchParams([...Object.entries(named).filter(([, value]) => value), ...others]);
}

/** A fault in the file has no pointer, but its remedy may name the option that settles it. */
function pointAtOptions(error, reading) {
  const names = Object.keys(valuesOf(reading));
  for (const fault of error.faults ?? []) {
    const option = fault.parameter ?? fault.detail.match(/`([a-z_]+)[=`]/)?.[1];
    if (option) fault.parameter = names.includes(option) ? option : "more";
  }
}

function nextWeekday(iso) {
  const weekday = new Date(iso).getUTCDay();
  return daysAfter(iso, { 5: 3, 6: 2 }[weekday] ?? 1);
}

function fitFields(history) {
  const hasHandleTimes = history.mean_handle_time_seconds !== null;
  const queues = [["", "All together"], ...history.queues.map((name) => [name, name])];
  return [
    field("date", "Date to plan", {
      type: "date",
      step: 1,
      required: true,
      value: nextWeekday(history.last_date),
      at: ["/date"],
    }),
    field("handle_time_seconds", "Handle time", {
      unit: "seconds",
      at: ["/handle_time_seconds"],
      ...(hasHandleTimes
        ? { placeholder: "From the file" }
        : { value: USUAL_HANDLE_SECONDS, required: true, hint: "The file has none, so check this." }),
    }),
    history.queues.length > 1 && field("queue", "Queue", { options: queues, at: ["/queues"] }),
  ];
}

/** Intervals under 15 minutes make a schedule slower to find and no better, so they are added up. */
function planningInterval({ interval_minutes: own }) {
  return own < 15 ? [15, 30, 60].find((minutes) => minutes % own === 0) : undefined;
}

/**
 * Uploads the file, and fits again whenever a field changes, telling `onForecast` each time.
 * `ready()` gives `{name, history, options, forecast}`, or throws what stands in the way.
 */
export function historySource(file, onForecast) {
  const [about, forecastShown] = [
    el("div", { class: "stack", role: "status" }),
    el("div", { class: "stack" }),
  ];
  const fields = el("div", { class: "fields", onchange: () => refresh(false) });
  const reading = readingOptions();
  const node = el("div", { class: "stack" }, about, reading, fields, forecastShown);
  let history = null;
  let latest = Promise.resolve();

  async function upload() {
    history = null;
    fill(about, note(`Reading ${file.name}…`));
    fill(fields);
    const query = readingQuery(reading);
    const headers = { "Content-Type": "application/octet-stream" };
    history = await post(`histories?${query}`, file, { headers }).finally(() =>
      fill(about, el("strong", {}, file.name)),
    );
    const span = [history.first_date, history.last_date]
      .map((each) => date(each, { year: "numeric" }))
      .join(" to ");
    const held = `: ${count(history.total_calls, "call")} on ${count(history.days, "day")}, ${span}.`;
    fill(about, el("p", {}, el("strong", {}, file.name), held), warnings(history.warnings));
    fill(fields, fitFields(history));
  }

  async function fit() {
    const { date: day, handle_time_seconds, queue } = valuesOf(fields);
    const options = {
      handle_time_seconds,
      queues: queue && [queue],
      interval_minutes: planningInterval(history),
    };
    fill(forecastShown, note("Fitting a forecast…"));
    const forecast = await postOnce(`histories/${history.id}/forecasts`, { date: day, ...options });
    fill(forecastShown, preview(forecast));
    if (node.isConnected) onForecast(forecast);
    return { name: `${file.name}, ${day}`, fileName: file.name, history, options, forecast };
  }

  /** Steps run one after another, so a slow answer never overwrites a later one. */
  function refresh(readsAgain) {
    const step = async () => {
      clearFaults(node);
      fill(forecastShown);
      try {
        if (readsAgain || !history) await upload();
        return await fit();
      } catch (error) {
        if (!history) pointAtOptions(error, reading);
        const unplaced = placeFaults(node, error);
        fill(forecastShown);
        if (unplaced) (history ? forecastShown : about).append(notice("error", withCode(unplaced)));
        if (!history) reading.open = true;
        throw error;
      }
    };
    latest = latest.then(step, step);
    latest.catch(() => {}); // It is shown above, and thrown again to whoever calls `ready`.
    return latest;
  }

  reading.addEventListener("change", () => refresh(true));
  refresh(true);
  return { node, ready: () => latest.catch(() => refresh(false)) };
}
