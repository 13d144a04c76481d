// A run: its headline, staffing, shifts, update policy and spread.

import { download, postOnce } from "../shared/api.js";
import { goal, instant } from "../shared/format.js";
import { goTo, jobPage } from "../shared/jobs.js";
import { action, heading, warnings } from "../shared/parts.js";
import { askToPutInService } from "../day/opening.js";
import { MODELS, details } from "./details.js";
import { headline } from "./headline.js";
import { policies } from "./policy.js";
import { shifts } from "./shifts.js";
import { spread } from "./spread.js";
import { staffing } from "./staffing.js";
import { comparisonRequest, study } from "./studies.js";

function actions({ title, job, input }) {
  const save = (type) => () => download(`runs/${job.id}/schedule.${type}`);
  const compare = async () =>
    goTo("comparison", await postOnce("comparisons", comparisonRequest(title, input)));
  return [
    job.result.update_policy && action("Put in service", () => askToPutInService(job), { class: "primary" }),
    input.service && action("Compare", compare),
    action("CSV", save("csv"), { "aria-label": "Download CSV", class: "download" }),
    action("XLSX", save("xlsx"), { "aria-label": "Download XLSX", class: "download" }),
  ];
}

export function runPage(visit, id) {
  return jobPage(visit, "run", id, (run) => {
    const { title, job, input } = run;
    const { result } = job;
    const studies = input.service && study(job, input, visit.signal);
    const about = [
      MODELS[input.model.kind],
      input.service && goal(input.service),
      `solved ${instant(job.finished_at)}`,
    ];
    return [
      heading(title, about.filter(Boolean).join(" · "), actions(run)),
      headline(result, input, studies),
      warnings(result.warnings),
      staffing(result, input.forecast),
      shifts(result.schedule),
      result.update_policy && policies(result.update_policies),
      studies && spread(studies.simulation, input.service),
      details(result),
    ];
  });
}
