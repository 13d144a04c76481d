// A live day, which keeps itself up to date.

import { get, pause, post } from "../shared/api.js";
import { el, fill } from "../shared/dom.js";
import { date } from "../shared/format.js";
import { form } from "../shared/forms.js";
import { action, badge, dialog, heading, notice } from "../shared/parts.js";
import { countsCard } from "./counts.js";
import { deliveriesCard } from "./deliveries.js";
import { agentsCard, callsCard, outlookTiles } from "./outlook.js";
import { updateCards } from "./updates.js";

const REFRESH_SECONDS = 3;

/** A place that is drawn again only when its data change, so that focus and open details survive. */
function region(draw) {
  const node = el("div", { class: "stack" });
  let drawn = null;
  function update(...data) {
    const next = JSON.stringify(data);
    if (next !== drawn) fill(node, draw(...data));
    drawn = next;
  }
  return { node, update };
}

function askToCancel(id, refresh) {
  const entry = form(
    async () => {
      await post(`days/${id}/cancel`);
      box.close();
      await refresh();
    },
    el("p", {}, "Nothing more will be decided or sent for this day. This cannot be undone."),
  );
  const box = dialog("Take this day out of service?", entry, "Take out of service");
}

export async function dayPage({ show, signal }, id) {
  const paths = [`days/${id}`, `days/${id}/deliveries?limit=200`, "webhooks?limit=200"];
  const read = () => Promise.all(paths.map((path) => get(path, { signal })));
  const first = await read();
  const [{ name, timezone, run_id, date: when }] = first;
  const trouble = region((message) => message && notice("error", `This page is out of date. ${message}`));
  const status = el("span");
  const cancel = action("Take out of service", () => askToCancel(id, refresh));
  const counts = countsCard(first[0], refresh);
  const figures = region(outlookTiles);
  const updates = region(updateCards);
  const calls = region(callsCard);
  const agents = region(agentsCard);
  const deliveries = region((sent, webhooks) => deliveriesCard(sent, webhooks, timezone, refresh));
  updates.node.setAttribute("aria-live", "polite");

  function present([day, sent, webhooks]) {
    const checkpoints = [day.update, ...day.checkpoints];
    fill(status, badge(day.status));
    cancel.hidden = day.status === "cancelled" || day.status === "ended";
    figures.update(day.outlook, day.service_target);
    updates.update(checkpoints, timezone);
    calls.update(day.outlook.intervals, day.interval_minutes);
    agents.update(day.outlook.intervals, day.interval_minutes, day.planned_agents_per_interval);
    deliveries.update(sent.items, webhooks.items);
    counts.update(day);
    trouble.update(null);
  }

  async function refresh() {
    present(await read());
  }

  present(first);
  show(
    heading(
      name ?? "Live day",
      [status, ` ${date(when)} · ${timezone} · `, el("a", { href: `#/runs/${run_id}` }, "See the plan")],
      cancel,
    ),
    [trouble, figures, updates, calls, counts, agents, deliveries].map((each) => each.node),
  );
  while (!signal.aborted) {
    await pause(REFRESH_SECONDS);
    if (document.hidden) continue;
    await refresh().catch((error) => {
      if (!error.mayPass) throw error;
      trouble.update(error.message);
    });
  }
}
