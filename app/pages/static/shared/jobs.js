// Follows a job to its end, and shows what runs, comparisons and backtests share.

import { get, pause, post } from "./api.js";
import { el, fill } from "./dom.js";
import { capitalised } from "./format.js";
import { action, heading, notice } from "./parts.js";

const isUnfinished = (job) => job.status === "queued" || job.status === "running";

function stage(job) {
  if (job.status === "queued") return "Waiting for a worker…";
  return `${capitalised(job.progress.stage)}…`;
}

/** The job once it has ended. `report` gets its share done and its stage in words. */
export async function ended(kind, job, signal, report = () => {}) {
  while (isUnfinished(job)) {
    report(job.progress.share, stage(job));
    try {
      job = await get(`${kind}s/${job.id}`, { signal, headers: { Prefer: "wait=1" } });
    } catch (error) {
      if (!error.mayPass) throw error;
      report(job.progress.share, "The server is not answering. Still trying…");
      await pause(2);
    }
  }
  return job;
}

function progressCard(kind, id) {
  const bar = el("progress", { max: 1, "aria-label": "Progress" });
  const status = el("p", { role: "status" });
  const node = el(
    "div",
    { class: "card" },
    status,
    bar,
    el("p", { class: "quiet" }, "You can leave this page: the work goes on."),
    el(
      "div",
      { class: "actions" },
      action("Cancel", () => post(`${kind}s/${id}/cancel`)),
    ),
  );
  function report(share, text) {
    bar.value = share;
    if (status.textContent !== text) fill(status, text);
  }
  return { node, report };
}

/** Show a job's progress, then its failure, or what `present({title, job, input})` makes of its result. */
export async function jobPage({ show, signal }, kind, id, present) {
  let job = await get(`${kind}s/${id}`, { signal });
  const title = job.name ?? capitalised(kind);
  if (isUnfinished(job)) {
    const progress = progressCard(kind, id);
    show(heading(title), progress.node);
    job = await ended(kind, job, signal, progress.report);
  }
  if (job.status === "succeeded") {
    return show(present({ title, job, input: await get(`${kind}s/${id}/input`, { signal }) }));
  }
  const why = job.error
    ? notice("error", el("strong", {}, `This ${kind} failed`), el("p", {}, job.error.detail))
    : notice("plain", `This ${kind} was cancelled.`);
  show(heading(title), why, el("p", {}, el("a", { href: "#/" }, "Back to the form")));
}

export function goTo(kind, { id }) {
  location.hash = `#/${kind}s/${id}`;
}

/** A name within the API's 200 characters. */
export const shortened = (name) => [...name].slice(0, 200).join("");
