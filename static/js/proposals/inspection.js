// The checklist on a roof, where the signal comes and goes: answers stay on the device until the server has them.
// The installer's are sent as they are given.

import { request } from "../session.js";

const QUIET_MS = 400;
const RETRY_MS = 10_000;
const form = document.getElementById("checklist");
const print = document.getElementById("print");
print.hidden = false;
print.addEventListener("click", () => window.print());

const questions = [...form.querySelectorAll(".question")];
const restored = document.getElementById("restored");
const KEY = form.dataset.keep;
const savesItself = "savesItself" in form.dataset;
const saved = {}; // what the server has
let trouble = "";
let timer = null;
let isSaving = false;

function unsaved() {
  const inputs = [...form.querySelectorAll("input[type=radio]:checked"), form.elements.notes];
  return Object.fromEntries(inputs.filter(({ name, value }) => value !== saved[name]).map(({ name, value }) => [name, value]));
}

function refresh() {
  const answered = questions.filter((question) => question.querySelector(":checked")).length;
  const changes = unsaved();
  const isSaved = !Object.keys(changes).length;
  const state = isSaved ? (answered ? "Saved." : "") : trouble || "Saving…";
  document.getElementById("tally").textContent = `${answered} of ${questions.length}${savesItself ? `. ${state}` : ""}`;
  if (isSaved) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, JSON.stringify(changes));
  restored.hidden ||= isSaved;
  if (savesItself && !isSaved) saveIn(trouble ? RETRY_MS : QUIET_MS);
}

function saveIn(delayMs) {
  clearTimeout(timer);
  timer = setTimeout(save, delayMs);
}

async function save() {
  const changes = unsaved();
  if (isSaving || !Object.keys(changes).length) return;
  isSaving = true;
  const response = await request(form.action, { method: "POST", body: new URLSearchParams(changes) }).catch(() => null);
  if (response?.status === 204) {
    Object.assign(saved, changes);
    trouble = "";
  } else if (response?.status === 409) trouble = `Not saved. ${await response.text()}`;
  else trouble = "Not saved yet, but kept on this device.";
  isSaving = false;
  refresh();
}

if ("editable" in form.dataset) {
  for (const radio of form.querySelectorAll("input[type=radio][checked]")) saved[radio.name] = radio.value;
  saved.notes = form.elements.notes.defaultValue;
  for (const [name, value] of Object.entries(JSON.parse(localStorage.getItem(KEY) ?? "{}"))) {
    if (form.elements[name]) form.elements[name].value = value;
  }
  restored.hidden = false;
  document.getElementById("save").hidden = savesItself;
  // The notes stand outside the form's element, past the photos, which have forms of their own.
  document.addEventListener("input", (event) => event.target.form === form && refresh());
  form.addEventListener("submit", () => clearTimeout(timer));
  if (savesItself) addEventListener("online", save);
  refresh();
}
