// Shows the page that the address names, and stops the one before it.

import { dayPage } from "./day/page.js";
import { runPage } from "./run/page.js";
import { el } from "./shared/dom.js";
import { offerToForgetKey } from "./shared/key.js";
import { heading, notice } from "./shared/parts.js";
import { startPage } from "./start/page.js";
import { backtestPage } from "./studies/backtest.js";
import { comparisonPage } from "./studies/comparison.js";

const PAGES = new Map([
  ["runs", runPage],
  ["comparisons", comparisonPage],
  ["backtests", backtestPage],
  ["days", dayPage],
]);

let leaving = null;

function pageAt(address) {
  if (address.length <= "#/".length) return startPage;
  const [, kind, id] = address.match(/^#\/(\w+)\/([\w-]+)$/) ?? [];
  if (!PAGES.has(kind)) throw new Error("There is no page at this address.");
  return (visit) => PAGES.get(kind)(visit, id);
}

async function navigate() {
  const isFirst = leaving === null;
  leaving?.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  const main = document.querySelector("main");

  function show(...content) {
    if (signal.aborted) return;
    main.replaceChildren(el("div", { class: "page" }, content));
    const title = main.querySelector("h1");
    document.title = `${title.textContent} · Shiftcast`;
    window.scrollTo(0, 0);
    // Tells a screen reader, and the Tab key, that this is a new page.
    if (!isFirst) title.focus();
  }

  main.replaceChildren(el("p", { class: "quiet", role: "status" }, "Loading…"));
  try {
    await pageAt(location.hash)({ show, signal });
  } catch (error) {
    const back = el("p", {}, el("a", { href: "#/" }, "Back to the start"));
    show(heading("This page cannot be shown"), notice("error", error.message), back);
  }
}

offerToForgetKey(document.getElementById("forget-key"));
window.addEventListener("hashchange", navigate);
navigate();
