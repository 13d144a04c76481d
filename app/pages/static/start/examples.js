// Invented centres to try, each with the choices that suit it.

import { daysAfter } from "../shared/format.js";

const DAY = [
  95, 150, 215, 260, 290, 300, 290, 265, 235, 215, 215, 230, 245, 250, 240, 225, 205, 180, 150, 115,
];

const FORECAST = {
  start: "08:00",
  interval_minutes: 30,
  calls: DAY,
  handle_time_seconds: 300,
  busyness: { kind: "gamma", mean: 1, sd: 0.18 },
  interval_noise: { kind: "normal", mean: 1, sd: 0.04, scenarios: 3 },
};

/** The weekdays of the twelve weeks before this one. The same calls each time, from a small random generator. */
function inventedHistory() {
  let state = 2026;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const now = new Date();
  const monday = daysAfter(now.toISOString(), -((now.getUTCDay() + 6) % 7) - 12 * 7);
  const lines = ["Date,Time,Calls offered,Average handle time (seconds)"];
  for (let day = 0; day < 12 * 7; day++) {
    let level = [0.6, 0.52, 0.5, 0.48, 0.45][day % 7] * Math.exp(0.12 * normal());
    for (const [at, usual] of level ? DAY.entries() : []) {
      const time = `${String(8 + Math.floor(at / 2)).padStart(2, "0")}:${at % 2 ? "30" : "00"}`;
      level *= Math.exp(0.02 * normal());
      const calls = Math.round(usual * level + Math.sqrt(usual * level) * normal());
      lines.push([daysAfter(monday, day), time, calls, Math.round(290 + 15 * normal())].join(","));
    }
  }
  return new File([lines.join("\n")], "Invented history.csv");
}

export const EXAMPLES = [
  {
    name: "A day with an update",
    about: "Corrected at 10:30",
    forecast: { ...FORECAST, persistence: 0.9 },
    choices: { break_minutes: 0, has_update: true, update_at: "10:30" },
  },
  {
    name: "A day with breaks",
    about: "Lunch placed for you",
    forecast: FORECAST,
    choices: { break_minutes: 30, has_update: false, update_at: "10:30" },
  },
  { name: "An invented history", about: "To fit and backtest", file: inventedHistory },
];
