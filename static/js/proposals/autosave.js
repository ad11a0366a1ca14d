// Saves the proposal's form as it is typed. What the server has not confirmed waits in this tab's storage for a reload.
//
// Each save carries this page's id and a rising count. The server lets a page follow its own save, ignores one that
// arrives after a later one, and refuses a page that has not seen what another tab saved.

import { html } from "../dom.js";
import { request } from "../session.js";

const PAUSE_MS = 600;
const RETRY_MS = 5000;
const BOOKKEEPING = ["csrfmiddlewaretoken", "version", "revision", "page_id", "page_count"];

const form = document.getElementById("editor");
const status = document.getElementById("save-status");
const { version, revision, page_id: pageId, page_count: pageCount } = form.elements;
const key = `afc-unsaved:${document.body.dataset.username}:${location.pathname}`;
let timer;
let confirmed = 0;
let refused = false;
let failed = false;

const controls = () => [...form.elements].filter((one) => one.name && one.type !== "submit" && !BOOKKEEPING.includes(one.name));
const isUnsaved = () => Number(pageCount.value) > confirmed;

function say(text, ...actions) {
  status.className = `save-status${refused || failed ? " note warn" : ""}`;
  status.replaceChildren(text, ...actions);
}

function stash(value) {
  try {
    if (value) sessionStorage.setItem(key, JSON.stringify(value));
    else sessionStorage.removeItem(key);
  } catch {
    // A browser that refuses storage still saves to the server.
  }
}

function stashed() {
  try {
    return JSON.parse(sessionStorage.getItem(key));
  } catch {
    return null;
  }
}

function changed() {
  pageCount.value = Number(pageCount.value) + 1;
  const values = [...new FormData(form)].filter(([name]) => !BOOKKEEPING.includes(name));
  stash({ id: pageId.value, count: Number(pageCount.value), version: version.value, revision: revision.value, values });
  if (refused) return;
  if (!failed) say("Saving…");
  clearTimeout(timer);
  timer = setTimeout(save, PAUSE_MS);
}

async function save() {
  clearTimeout(timer);
  if (refused || !isUnsaved()) return;
  const count = Number(pageCount.value);
  const body = new URLSearchParams(new FormData(form));
  body.set("go", "autosave");
  const reply = await request(location.pathname, { method: "POST", body, keepalive: true })
    .then((response) => response.json())
    .catch(() => null);
  if (count !== Number(pageCount.value)) return; // a later save speaks for the form
  failed = !reply;
  if (!reply) {
    say("Not saved yet: the server does not answer. What you typed is kept in this tab.");
    timer = setTimeout(save, RETRY_MS);
  } else if (reply.refusal) {
    refuse(reply);
  } else {
    [confirmed, version.value] = [count, reply.version];
    stash(null);
    say("Saved");
    showSuggestions(reply.suggestions ?? {});
  }
}

function refuse(reply) {
  refused = true;
  const button = (label, act) => Object.assign(html("button", { type: "button" }, label), { onclick: act });
  const theirs = button("Load the latest", () => (stash(null), location.replace(location.pathname)));
  const mine = button("Keep what is on this page", () => {
    [refused, version.value, revision.value] = [false, reply.version, reply.revision];
    changed();
  });
  say(`Not saved. ${reply.refusal}`, html("span", { class: "actions" }, theirs, ...("version" in reply ? [mine] : [])));
}

/** An empty field says what AFC assumes in its place. */
function showSuggestions(suggestions) {
  for (const [name, text] of Object.entries(suggestions)) {
    const field = form.elements[name];
    if (field?.options) field.options[0].text = text;
    else if (field) field.placeholder = text;
  }
}

function restore(left) {
  const followsOwnSave = left.id === form.dataset.lastPage;
  if (followsOwnSave && left.count <= Number(form.dataset.lastCount)) return stash(null);
  // With the id and version that it had, the server refuses it if another page has saved since.
  [pageId.value, pageCount.value, version.value, revision.value] = [left.id, left.count, left.version, left.revision];
  const values = new Map(left.values);
  for (const control of controls()) {
    const before = [control.value, control.checked].join();
    if (control.type === "radio") control.checked = values.get(control.name) === control.value;
    else if (values.has(control.name)) control.value = values.get(control.name);
    if (before !== [control.value, control.checked].join()) control.closest("details")?.setAttribute("open", "");
  }
  form.dispatchEvent(new Event("input"));
}

pageId.value = crypto.getRandomValues(new Uint32Array(3)).join("-");
pageCount.value = 0;
form.addEventListener("input", changed);
form.addEventListener("submit", (event) => {
  if (event.defaultPrevented) return;
  clearTimeout(timer);
  if (!failed) stash(null);
  confirmed = pageCount.value = Number(pageCount.value) + 1;
});
document.addEventListener("visibilitychange", () => document.hidden && save());
addEventListener("pagehide", save);
// A page that the browser brings back whole may be older than the draft.
addEventListener("pageshow", (event) => event.persisted && location.replace(location.pathname + location.search));
const left = stashed();
if (left) restore(left);
