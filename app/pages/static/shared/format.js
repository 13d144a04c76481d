// Numbers, times and dates in words.

const LOCALE = "en-GB";
const MISSING = "–";
export const DAY_MINUTES = 1440;

export function number(value, digits = 0, more = {}) {
  if (value === null || value === undefined) return MISSING;
  const options = { maximumFractionDigits: digits, signDisplay: "negative", ...more };
  return value.toLocaleString(LOCALE, options).replace("-", "−");
}

export function money(value, more = {}) {
  const digits = Math.abs(value) < 100 && !Number.isInteger(value) ? 2 : 0;
  return number(value, digits, { minimumFractionDigits: digits, ...more });
}

export const signedMoney = (value) => money(value, { signDisplay: "exceptZero" });

/** Rounding never turns "nearly" into "always" or "never". */
export function percent(share, digits = 0) {
  const step = 10 ** -(digits + 2);
  const written = (value) => number(value, digits, { style: "percent", minimumFractionDigits: digits });
  if (share > 1e-9 && share < step / 2) return `<${written(step)}`;
  if (share < 1 - 1e-9 && share >= 1 - step / 2) return `>${written(1 - step)}`;
  return written(share);
}

export const exactPercent = (share) => number(share, 4, { style: "percent" });
export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const words = (code) => capitalised(code.replaceAll("_", " "));

/** When a shift, break or interval begins, in minutes after the first midnight. */
export function minuteOf({ start, day = 0 }) {
  return day * DAY_MINUTES + Number(start.slice(0, 2)) * 60 + Number(start.slice(3));
}

export function clock(minute) {
  const parts = [Math.floor((minute % DAY_MINUTES) / 60), minute % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

export const hours = (entry) => `${entry.start}–${clock(minuteOf(entry) + entry.minutes)}`;

/** The part of a saving that is money, where the rest is the price of understaffing. */
export const inPay = (saved) => `in pay alone, ${money(Math.abs(saved))} ${saved < 0 ? "more" : "less"}`;

/** Names the calendar day of a shift, interval or policy: by its date, if it has one. */
export const dayName = (entry) => (entry.date ? date(entry.date, { weekday: "short" }) : `Day ${entry.day}`);

/** Names each interval, with its day if the clock alone would be ambiguous. */
export function intervalNames(intervals) {
  const isLong = minuteOf(intervals.at(-1)) - minuteOf(intervals[0]) >= DAY_MINUTES;
  return intervals.map((each) => (isLong ? `${dayName(each)}, ${each.start}` : each.start));
}

export function date(iso, parts = { weekday: "short", year: "numeric" }) {
  return new Date(iso).toLocaleDateString(LOCALE, {
    day: "numeric",
    month: "short",
    timeZone: "UTC",
    ...parts,
  });
}

export function daysAfter(iso, days) {
  return new Date(Date.parse(iso) + days * DAY_MINUTES * 60_000).toISOString().slice(0, 10);
}

/** In the given time zone, or else the browser's. */
export function instant(iso, timeZone) {
  const parts = { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit", timeZone };
  return new Date(iso).toLocaleString(LOCALE, parts);
}

export const goal = (service) =>
  `${exactPercent(service.target)} within ${number(service.within_seconds, 1)} s`;
