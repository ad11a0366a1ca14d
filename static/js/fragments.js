// Keeps the parts that htmx loads in step with a page that is slow to arrive or to leave.

const LEAVING_MS = 10_000; // a download begins like a departure, but the page stays
let noReloadBefore = 0;

// A poll reloads the page when its job ends. That would cancel a link or a form that is on its way, or the last reload.
addEventListener("beforeunload", () => (noReloadBefore = Math.max(noReloadBefore, performance.now() + LEAVING_MS)));
addEventListener("pageshow", (event) => event.persisted && (noReloadBefore = 0));
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (!event.detail.xhr.getResponseHeader("HX-Refresh")) return;
  if (performance.now() < noReloadBefore) event.preventDefault();
  else noReloadBefore = Infinity;
});

// A finding loads its remedies as it opens, which can be before htmx listens.
document.addEventListener("DOMContentLoaded", () => {
  for (const finding of document.querySelectorAll("details.finding[open]")) finding.dispatchEvent(new Event("toggle"));
});
