// Labelled fields, and forms that show each fault beside its field.

import { el, fill, newId, withCode } from "./dom.js";

/**
 * `at` lists the JSON pointers whose faults belong to the field; a query parameter matches its name.
 * `options`, as [value, label] pairs, makes it a list to choose from. All else goes on the control.
 */
export function field(name, label, { unit, hint, at = [], options, ...attributes } = {}) {
  const id = newId();
  const common = { id, name, "data-at": at.join(" "), "aria-describedby": `${id}-notes` };
  const choices = options?.map(([value, text]) => el("option", { value }, text));
  const control = options
    ? el("select", { ...common, ...attributes }, choices)
    : el("input", { type: "number", step: "any", autocomplete: "off", ...common, ...attributes });
  return el(
    "div",
    { class: "field" },
    el("label", { for: id }, label, unit && [" ", el("span", { class: "unit" }, `(${unit})`)]),
    control,
    el("div", { id: `${id}-notes` }, el("p", { class: "hint" }, hint), el("p", { class: "fault" })),
  );
}

export function checkbox(label, attributes) {
  return el("label", { class: "check" }, el("input", { type: "checkbox", ...attributes }), label);
}

export function setFault(control, detail) {
  control.setAttribute("aria-invalid", Boolean(detail));
  fill(control.closest(".field").querySelector(".fault"), detail && withCode(detail));
  if (detail) control.closest("details")?.setAttribute("open", "");
}

const controlsOf = (container) => [...container.querySelectorAll("[data-at]:enabled")];

export function clearFaults(container) {
  for (const control of container.querySelectorAll("[aria-invalid=true]")) setFault(control, null);
}

function controlFor(container, { pointer, parameter }) {
  const claims = controlsOf(container).flatMap((control) =>
    control.dataset.at
      .split(" ")
      .filter((at) => (parameter ? control.name === parameter : at && `${pointer}/`.startsWith(`${at}/`)))
      .map((at) => ({ control, depth: at.length })),
  );
  return claims.sort((a, b) => b.depth - a.depth)[0]?.control;
}

/** Show an error's faults beside their fields. Returns the text of those that have no field. */
export function placeFaults(container, error) {
  const unplaced = error.faults?.length ? [] : [error.message];
  for (const fault of error.faults ?? []) {
    const control = controlFor(container, fault);
    if (control) setFault(control, fault.detail);
    else unplaced.push(fault.detail);
  }
  return unplaced.join(" ");
}

function entered(control) {
  if (control.type === "checkbox") return control.checked;
  const text = control.value.trim();
  if (text === "") return undefined;
  return control.type === "number" ? Number(text) : text;
}

/** The named controls' values. Those left empty are undefined, so JSON leaves them out. */
export function valuesOf(container) {
  return Object.fromEntries(
    [...container.querySelectorAll("[name]")].map((each) => [each.name, entered(each)]),
  );
}

/** `submit(values, button)` runs once the fields are valid, and what it throws is shown in the form. */
export function form(submit, ...content) {
  const general = el("p", { class: "fault", role: "alert" });
  const node = el("form", { novalidate: true, onsubmit, oninput }, content, general);

  function oninput({ target }) {
    if (target.ariaInvalid === "true") setFault(target, null);
  }

  async function onsubmit(event) {
    event.preventDefault();
    if (node.ariaBusy === "true") return;
    clearFaults(node);
    fill(general);
    const invalid = controlsOf(node).filter((control) => !control.validity.valid);
    for (const control of invalid) setFault(control, control.validationMessage);
    node.ariaBusy = "true";
    try {
      if (!invalid.length) await submit(valuesOf(node), event.submitter);
    } catch (error) {
      fill(general, placeFaults(node, error));
    }
    node.ariaBusy = "false";
    const first = node.querySelector("[aria-invalid=true]");
    if (first) first.focus();
    else if (general.textContent) general.scrollIntoView({ block: "center" });
  }

  return node;
}
