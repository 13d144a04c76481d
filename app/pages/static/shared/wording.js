// The API's messages in the words of the pages: labels for the names of fields, and dates as they are here.

import { date } from "./format.js";

/** Remedies that the API gives to a program, and what a planner does instead. */
const PHRASES = [
  [/give the day in overrides with closed set to false/, "override the day and set it to open"],
  [/give the day in overrides/, "override the day"],
  [/Set start and end to include them/, "Override a day's opening hours to include them"],
  [/Correct it, or list \d+ in confirmed/, "Correct it, or confirm that it is right"],
  [/set persistence below 1 and add interval_noise/, "plan from a forecast that is fitted to past calls"],
  [/raise max_stay_longer_minutes or lower/, "or lower"],
  [/; one_more_agent shows/, "; “The team” below shows"],
  [/: see team_size( and one_more_agent)?/, ""],
  [/: see broken_rules/, ": see the roster below"],
  [/ `skipped_days` says why\./, ""],
  [/, scenarios or bands\./, " or days."],
  [/ Set (`\w+`) to /g, " Choose $1: "],
  [/\bthe catalog and its limits\b/g, "the shift types and the headcount"],
  [/\b([Tt])he catalog\b/g, "$1he list of shift types"],
  [/\bupdate policy\b/g, "corrections"],
  [/\b([Tt])he update(?![.\w]\w)/g, "$1he first check"],
  [/\bcheckpoint(s?)\b/g, "check$1"],
  [/\bA backtest replays\b/, "“Did it pay?” replays"],
  [/\bthe objective and expected figures\b/, "the figures"],
  [/\bbacktest\b/g, "replay"],
];

const NAMES = {
  add_cost_per_hour: "the cost of an hour added",
  expected_cost: "“Least expected cost”",
  handle_time_seconds: "the handle time",
  interval_minutes: "the length of an interval",
  "limits.max_agents": "the headcount",
  max_agents: "the most agents",
  min_add_minutes: "the shortest call-in",
  min_agents: "the fewest agents",
  min_shift_minutes: "a shortest shift",
  patience_seconds: "callers' patience",
  service_chance: "“Least pay”",
  shortfall_limit: "“Limited shortfall”",
  time_limit_seconds: "the time to search",
  total_calls: "the number of calls",
  understaffing_cost_per_hour: "the price of being short",
};

const QUOTED = /("(?:[^"\\]|\\.)*"|“[^”]*”)/;
const OPTION = /`([a-z_]+)(?:=([^`]+))?`/g;
const FIELD = /\b(?:(?:limits|model|service|solver|update)\.[a-z_]+|[a-z]+(?:_[a-z]+)+)\b/g;
const DATE =
  /\b(?:(?:[A-Z][a-z]+day|Mon|Tue|Wed|Thu|Fri|Sat|Sun),? )?(2\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))\b/g;

function translated(part, labels) {
  const labelOf = (name) => Object.hasOwn(labels, name) && `“${labels[name]}”`;
  function field(name) {
    const last = name.split(".").at(-1);
    return labelOf(last) || (NAMES[name] ?? NAMES[last] ?? last.replaceAll("_", " "));
  }
  function option(_, name, value) {
    const label = labelOf(name) || `“${name.replaceAll("_", " ")}”`;
    return value ? `${label} to ${labelOf(value) || `“${value}”`}` : label;
  }
  return PHRASES.reduce((text, [phrase, own]) => text.replace(phrase, own), part)
    .replace(OPTION, option)
    .replace(FIELD, field)
    .replace(DATE, (_, iso) => date(iso));
}

/** `labels` gives what the page calls a field, a value or a quoted id. Other quotations stay as they are. */
export function plain(message, labels = {}) {
  const quotation = (part) => (Object.hasOwn(labels, part) ? labels[part] : part.replace(/^"(.*)"$/, "“$1”"));
  return message
    .split(QUOTED)
    .map((part, index) => (index % 2 ? quotation(part) : translated(part, labels)))
    .join("");
}

/** Warnings that only say what was done. All others ask for a look. */
const FOR_THE_RECORD = new Set([
  "call_legs",
  "closed_days",
  "closed_weekdays",
  "counts_are_noisy",
  "date_from_title",
  "dates_filled",
  "daylight_saving",
  "days_without_update",
  "decided_on_total_calls",
  "duplicate_rows",
  "empty_intervals",
  "days_skipped",
  "few_days",
  "filtered_rows",
  "handle_time_differs",
  "holiday_taken_as_closed",
  "interval_replaced",
  "later_checkpoints_left_out",
  "never_queued",
  "no_wrap_up_time",
  "not_inbound",
  "not_proven_optimal",
  "not_voice",
  "other_channels",
  "other_rows",
  "perfect_information_not_proven",
  "queues_in_columns",
  "rows_added",
  "rule_replaced",
  "times_are_ends",
  "title_rows",
  "total_rows",
  "understaffing_not_priced",
]);

export const needsAction = (warning) => !FOR_THE_RECORD.has(warning.code);
