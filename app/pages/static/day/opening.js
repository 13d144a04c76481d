// Asks for the date on which a run's plan is in service.

import { post } from "../shared/api.js";
import { el } from "../shared/dom.js";
import { field, form } from "../shared/forms.js";
import { goTo } from "../shared/jobs.js";
import { dialog } from "../shared/parts.js";

export function askToPutInService(run) {
  const now = new Date();
  const today = new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
  // An undated run's name may end with the date that it was fitted for.
  const planned = run.result.intervals[0].date ?? run.name?.match(/\d{4}-\d\d-\d\d$/)?.[0];
  const zones = Intl.supportedValuesOf("timeZone").map((value) => el("option", { value }));
  const entry = form(
    async (values) => {
      const day = await post("days", { run_id: run.id, name: run.name, ...values });
      box.close();
      goTo("day", day);
    },
    el(
      "p",
      {},
      `At ${run.result.update_policy.at} on this date, Shiftcast decides the update from the calls counted and sends it to your webhooks.`,
    ),
    field("date", "Date", { type: "date", step: 1, required: true, value: planned ?? today, at: ["/date"] }),
    field("timezone", "Centre's time zone", {
      type: "text",
      required: true,
      list: "time-zones",
      value: Intl.DateTimeFormat().resolvedOptions().timeZone,
      at: ["/timezone"],
    }),
    el("datalist", { id: "time-zones" }, zones),
  );
  const box = dialog("Put this plan in service", entry, "Put in service");
}
