// Keeps the live pre-check honest: its answer fades once the form has changed, and goes if the server does not reply.

import { html } from "../dom.js";

const panel = document.getElementById("precheck");
let changedSinceAsked = false;

document.getElementById("editor").addEventListener("input", () => {
  changedSinceAsked = true;
  panel.classList.add("behind");
});
panel.addEventListener("htmx:beforeRequest", () => (changedSinceAsked = false));
panel.addEventListener("htmx:afterSwap", () => panel.classList.toggle("behind", changedSinceAsked));
for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  panel.addEventListener(failure, () => {
    panel.classList.remove("behind");
    panel.replaceChildren(html("p", { class: "note warn" }, "It could not be checked just now. The last step checks it again."));
  });
}
