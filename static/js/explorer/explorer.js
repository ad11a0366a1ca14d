// Links the views of a study. The query string holds what is picked, and the server says what follows from it.

import { request as requestInSession } from "../session.js";
import { readJson } from "../dom.js";
import { conflictMap } from "./map.js";
import { isolationMatrix } from "./matrix.js";
import { spectrumPlot } from "./spectrum.js";

const explorer = document.getElementById("explorer");
const form = explorer.querySelector("form.filters");
const views = [];
let shownQuery = location.search;
let request = null;

/** Sets these parameters, or with null removes them, and keeps the rest. */
function change(parameters) {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(parameters)) value ? query.set(name, value) : query.delete(name);
  return go(query.size ? `?${query}` : "");
}

const pickers = {
  station: (name) => change({ station: name, part: null, finding: null, page: null }),
  finding: (key) => change({ finding: key }),
};

function go(query) {
  if (query !== location.search) history.pushState(null, "", location.pathname + query);
  return follow();
}

async function follow() {
  request?.abort();
  const { signal } = (request = new AbortController());
  explorer.setAttribute("aria-busy", "true");
  shownQuery = location.search;
  let markup;
  try {
    const response = await requestInSession(explorer.dataset.pickedUrl + location.search, { signal, redirect: "error" });
    if (!response.ok) throw new Error(response.statusText);
    markup = await response.text();
  } catch {
    // The study was pruned or the server is away. The whole page will say which.
    if (!signal.aborted) location.reload();
    return;
  }
  replaceParts(new DOMParser().parseFromString(markup, "text/html"));
  explorer.removeAttribute("aria-busy");
  draw();
}

/** The focused link keeps the focus and its place on the screen, though a finding above it may have closed. */
function replaceParts(fresh) {
  const focused = document.activeElement;
  const [part, top] = [focused.closest("[data-follows]"), focused.getBoundingClientRect().top];
  for (const target of explorer.querySelectorAll("[data-follows]")) {
    target.replaceChildren(...fresh.getElementById(target.id).childNodes);
    htmx.process(target);
  }
  if (!part) return;
  const again = focused.id && document.getElementById(focused.id);
  const next = again || (focused.rel && part.querySelector(`a[rel="${focused.rel}"]`)) || part;
  if (next === part) part.tabIndex = -1;
  next.focus({ preventScroll: true });
  if (again) scrollBy(0, again.getBoundingClientRect().top - top);
}

function draw() {
  const query = new URLSearchParams(location.search);
  for (const field of form.elements) if (field.name) field.value = query.get(field.name) ?? "";
  form.elements.part.disabled = !query.get("station");
  const pick = readJson("pick");
  for (const view of views) view.show(pick);
}

function filter(event) {
  event.preventDefault();
  const chosen = Object.fromEntries(new FormData(form));
  change({ ...chosen, part: chosen.station && chosen.part, page: null, finding: null });
}

document.addEventListener("click", async (event) => {
  if (event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
  const row = getSelection().isCollapsed ? event.target.closest("tr.pickable") : null;
  const link = event.target.closest("a[href]") ?? row?.querySelector(".opener");
  if (!link || link.pathname !== location.pathname || !link.getAttribute("href").includes("?")) return;
  event.preventDefault();
  link.focus({ preventScroll: true });
  const landing = link.hash ? link.hash.slice(1) : link.rel && "findings";
  await go(link.search);
  if (landing) document.getElementById(landing)?.scrollIntoView();
});
form.addEventListener("change", filter);
form.addEventListener("submit", filter);
form.querySelector("button").hidden = true;
addEventListener("popstate", () => location.search !== shownQuery && follow());

if (document.getElementById("views")) {
  const data = readJson("views");
  views.push(
    conflictMap(document.getElementById("map"), data, pickers),
    isolationMatrix(document.getElementById("matrix"), data.matrix, pickers),
    spectrumPlot(document.getElementById("spectrum"), data.spectrum, pickers),
  );
}
draw();
