// Keeps the parts that htmx loads in step with their page: no whole page lands in one, and no reload takes typed text
// or a warning.

import { html } from "./dom.js";
import { awaitsLogin } from "./session.js";

const LEAVING_MS = 10_000; // a download begins like a departure, but the page stays
let noReloadBefore = 0;
const CARRIED = "carried-messages";
const touched = new Set();
const stopped = new WeakSet();

document.addEventListener("input", (event) => event.target.form && touched.add(event.target));

function differs(control) {
  if (control.options) return [...control.options].some((option) => option.selected !== option.defaultSelected);
  if (["checkbox", "radio"].includes(control.type)) return control.checked !== control.defaultChecked;
  return control.value !== control.defaultValue;
}

const holdsTyping = () => [...touched].some((control) => control.isConnected && differs(control));

/** Ends a part's requests, and says why in its place. */
function stop(part, words) {
  const reload = html("button", { type: "button" }, "Reload the page");
  reload.addEventListener("click", () => location.reload());
  const warning = holdsTyping() ? " Reloading drops what you have typed and not saved." : "";
  const note = html("div", { class: "note warn", role: "status" }, html("p", {}, words + warning), reload);
  stopped.add(part);
  if (part.matches("form, button") || [...touched].some((control) => part.contains(control))) part.before(note);
  else part.replaceWith(note);
}

/** The server gives a message once, and a quick job would reload the page before anyone had read why a step failed. */
function carryMessages() {
  const notes = [...document.querySelectorAll('[data-message="warning"], [data-message="error"]')];
  const messages = notes.map((note) => [{ class: note.className, "data-message": note.dataset.message }, note.textContent]);
  if (messages.length) sessionStorage.setItem(CARRIED, JSON.stringify({ path: location.pathname, messages }));
}

function showCarriedMessages() {
  const { path, messages } = JSON.parse(sessionStorage.getItem(CARRIED)) ?? {};
  sessionStorage.removeItem(CARRIED);
  if (path !== location.pathname) return;
  const notes = messages.map(([attributes, words]) => html("div", { ...attributes, role: "status" }, words));
  document.getElementById("main").prepend(...notes);
}

document.addEventListener("htmx:confirm", (event) => stopped.has(event.detail.elt) && event.preventDefault(), { capture: true });

// A poll reloads the page when its job ends. That would cancel a link or a form that is on its way, or the last reload.
addEventListener("beforeunload", () => (noReloadBefore = Math.max(noReloadBefore, performance.now() + LEAVING_MS)));
addEventListener("pageshow", (event) => event.persisted && (noReloadBefore = 0));
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const { elt, xhr } = event.detail;
  if (xhr.getResponseHeader("HX-Refresh")) {
    if (performance.now() < noReloadBefore) event.preventDefault();
    else if (holdsTyping()) {
      event.preventDefault();
      stop(elt, "There is something new to show here.");
    } else {
      noReloadBefore = Infinity;
      carryMessages();
    }
  } else if (xhr.status < 300 && /^\s*<!doctype/i.test(xhr.responseText)) {
    event.preventDefault();
    stop(elt, "This part of the page is out of date.");
  }
});

// htmx swaps no error in. A poll outlasts a busy or absent server, but asking again for what is gone is no use.
for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(failure, ({ detail: { elt, xhr, requestConfig } }) => {
    if (requestConfig.verb !== "get" || awaitsLogin(xhr)) return;
    const mayPass = xhr.status === 0 || xhr.status === 429 || xhr.status >= 500;
    if (mayPass && elt.getAttribute("hx-trigger")?.startsWith("every")) return;
    stop(elt, "This part of the page could not be loaded.");
  });
}

// A finding loads its remedies as it opens, which can be before htmx listens.
document.addEventListener("DOMContentLoaded", () => {
  for (const finding of document.querySelectorAll("details.finding[open]")) finding.dispatchEvent(new Event("toggle"));
});

showCarriedMessages();
