// The jobs that put a run in context. Each is submitted once, however often the run is viewed.

import { postOnce } from "../shared/api.js";
import { exactPercent } from "../shared/format.js";
import { ended, shortened } from "../shared/jobs.js";

export const BUFFER = 0.1;
export const BASELINE_JOB = "Baseline for a run's page";
const QUICK = { time_limit_seconds: 10, relative_gap: 0.001 };
const TEAM_METHODS = {
  stochastic: "Least expected cost",
  cvar: "Least cost on the dearest tenth of days",
  robust: "Least cost on a busy day",
};

/** Callers who hang up turn Erlang C into Erlang A. */
export const formulaOf = (service) => (service.patience_seconds ? "Erlang A" : "Erlang C");

const buffered = (service, buffer) => ({
  name: `${formulaOf(service)} + ${exactPercent(buffer)}`,
  model: { kind: "cover" },
  volume_buffer: buffer,
});

async function resultOf(kind, request, signal) {
  const job = await ended(kind, await postOnce(`${kind}s`, request, signal), signal);
  if (!job.result) throw new Error(job.error?.detail ?? `The ${kind} was cancelled. Reload to try again.`);
  return job.result;
}

function oneTeam({ forecast, model }) {
  const minutes = forecast.calls.length * forecast.interval_minutes;
  return {
    shifts: [{ name: "team", start: forecast.start, minutes, cost: (model.wage_per_hour * minutes) / 60 }],
  };
}

/** A comparison knows how to buffer the mean day. With one candidate and one day it does little else. */
async function bufferedSchedule(input, signal) {
  const { forecast, service } = input;
  const shift_catalog = input.shift_catalog ?? oneTeam(input);
  const candidates = [buffered(service, BUFFER)];
  const request = {
    name: BASELINE_JOB,
    forecast,
    service,
    shift_catalog,
    candidates,
    days: 1,
    solver: QUICK,
  };
  return (await resultOf("comparison", request, signal)).candidates[0].plan.schedule;
}

/** Promises of two simulations at the run's prices: of its own plan, and of Erlang C with a buffer. */
export function study(job, input, signal) {
  const request = { run_id: job.id, days: Math.min(5000, Math.ceil(500_000 / job.result.intervals.length)) };
  const simulation = resultOf("simulation", request, signal);
  const baseline = simulation
    .then(() => bufferedSchedule(input, signal))
    .then((schedule) => resultOf("simulation", { ...request, schedule }, signal));
  return { simulation, baseline };
}

export function comparisonRequest(title, { forecast, service, shift_catalog, model, update, solver }) {
  const others = shift_catalog
    ? [0, BUFFER, 2 * BUFFER].map((buffer) => buffered(service, buffer))
    : Object.entries(TEAM_METHODS)
        .filter(([method]) => method !== model.method)
        .map(([method, name]) => ({
          name,
          model: { ...model, method, tail_share: null, protection_sds: null },
        }));
  const candidates = [
    { name: "This run's model", model, update },
    ...(update ? [{ name: "The same without the update", model }] : []),
    ...others,
  ];
  return {
    name: shortened(`Comparison: ${title}`),
    forecast,
    service,
    shift_catalog,
    candidates,
    solver,
    days: 500,
  };
}
