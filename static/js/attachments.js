// Adds and removes files without leaving the page, so that a refused file costs nothing that was typed on it.

import { request } from "./session.js";

const card = document.getElementById("attachments");
const form = card.querySelector(".attach");
const chooser = form.elements.file;
const button = form.querySelector("button");
const problem = form.querySelector("[role=alert]");
const progress = form.querySelector("[aria-live]");
const maxBytes = Number(form.dataset.maxBytes);
const tooLarge = (file) => `${file.name} is larger than the limit of ${maxBytes / 2 ** 20} MB.`;

let unsent = []; // chosen files, with those that a lost signal held back
let isSending = false;

/** Post a form and show the list that comes back. Answers with the refusal, if any. Throws if it may be tried again. */
async function post(action, body) {
  const response = await request(action, { method: "POST", body });
  if (response.status >= 500 || response.status === 429) throw new Error(response.statusText);
  if (response.status === 413) return "The server takes no file of that size.";
  if (!response.ok) return "That is no longer possible here. Reload the page.";
  const list = new DOMParser().parseFromString(await response.text(), "text/html").querySelector(".attached");
  const refusal = list.querySelector("[role=alert]");
  refusal?.remove();
  card.querySelector(".attached").replaceWith(list);
  return refusal?.textContent ?? "";
}

function show(refusals) {
  problem.textContent = refusals.filter(Boolean).join(" ");
  problem.hidden = !problem.textContent;
  button.hidden = "atOnce" in form.dataset && (isSending || !unsent.length);
}

async function sendAll() {
  if (isSending) return;
  if (!unsent.length) return show(["Choose a file."]);
  isSending = true;
  show([]);
  const refusals = [];
  let count = 0;
  try {
    while (unsent.length) {
      const [file] = unsent;
      const body = new FormData(form);
      body.set("file", file);
      progress.textContent = `Sending ${file.name}…`;
      const refusal = file.size > maxBytes ? tooLarge(file) : await post(form.action, body);
      if (refusal) refusals.push(refusal);
      else count += 1;
      unsent = unsent.filter((other) => other !== file);
    }
    chooser.value = "";
  } catch {
    const names = unsent.map((file) => file.name).join(", ");
    refusals.push(`Not sent: ${names}. The server does not answer. Keep this page open, and press Attach to try again.`);
  }
  if (!refusals.length) form.reset();
  isSending = false;
  progress.textContent = count ? `${count} ${count === 1 ? "file is" : "files are"} attached.` : "";
  show(refusals);
}

chooser.addEventListener("change", () => {
  const atOnce = "atOnce" in form.dataset;
  unsent = [...(atOnce || isSending ? unsent : []), ...chooser.files];
  if (atOnce && unsent.length) sendAll();
});

// On the window, ahead of session.js, which would ask the server about the login before a form with a file is sent.
addEventListener(
  "submit",
  async (event) => {
    if (!card.contains(event.target)) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.target === form) return sendAll();
    progress.textContent = "";
    const noAnswer = () => "It is not removed: the server does not answer.";
    show([await post(event.target.action, new FormData(event.target)).catch(noAnswer)]);
  },
  { capture: true },
);
addEventListener("online", () => unsent.length && !problem.hidden && sendAll());
addEventListener("beforeunload", (event) => unsent.length && event.preventDefault());
show([]);
