// Keeps a form from being sent twice, or sent from a page that the browser has brought back from before a save.

const DOUBLE_CLICK_MS = 1500;
const sentAt = new WeakMap();

document.addEventListener("submit", (event) => {
  if (event.defaultPrevented || event.target.getAttribute("method") !== "post") return;
  if (event.timeStamp - sentAt.get(event.target) < DOUBLE_CLICK_MS) event.preventDefault();
  else sentAt.set(event.target, event.timeStamp);
});

window.addEventListener("pageshow", (event) => {
  const wasSaved = [...document.forms].some((form) => sentAt.has(form) && form.elements.version);
  if (event.persisted && wasSaved) location.replace(location.pathname + location.search);
});
