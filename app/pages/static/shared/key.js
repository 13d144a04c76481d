// Asks for an API key, and keeps it until the tab is closed.

import { el } from "./dom.js";
import { field, form, setFault } from "./forms.js";
import { dialog } from "./parts.js";

const NAME = "shiftcast-key";
let asking = null;
let forgetButton = null;

export const storedKey = () => sessionStorage.getItem(NAME);

export function offerToForgetKey(button) {
  forgetButton = button;
  button.hidden = !storedKey();
  button.addEventListener("click", () => {
    sessionStorage.removeItem(NAME);
    location.reload();
  });
}

/** Resolves to whether a key was given. Requests that are refused together share one question. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    const entry = form(
      ({ key }) => {
        sessionStorage.setItem(NAME, key);
        forgetButton.hidden = false;
        box.close("given");
      },
      el(
        "p",
        {},
        "Whoever runs the server makes one with ",
        el("code", {}, "shiftcast keys create NAME"),
        ".",
      ),
      field("key", "API key", {
        type: "password",
        required: true,
        pattern: " *[!-~]+ *",
        hint: "It is kept until you close this tab.",
      }),
    );
    const box = dialog("This server needs a key", entry, "Use this key");
    if (storedKey()) setFault(entry.elements.key, "That key is unknown or revoked.");
    box.addEventListener("close", () => {
      asking = null;
      resolve(box.returnValue === "given");
    });
  });
  return asking;
}
