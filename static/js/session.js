// Carries a page over the end of its login: requests wait, the user logs in again in place, and they go on.
// Scripts call `request` in place of `fetch`. htmx and forms need do nothing. The server's half is afc/web/expiry.py.

import { html } from "./dom.js";

const RENEW_HEADER = "AFC-Renew-Login";
const FROM_SCRIPT = { "X-Requested-With": "fetch" };
const { username: pageUser, loginUrl, loginStateUrl, forgottenUrl, ssoName, ssoUrl } = document.body.dataset;
const takesPasswords = Boolean(forgottenUrl);

let token = null; // the newest CSRF token, once the page's own has been replaced
let renewal = null; // while the login is in doubt: { promise, resolve }
let banner = null;
let dialog = null;

/** `fetch`, with the CSRF token. If the login has ended, it answers once the user has logged in again. */
export async function request(url, options = {}) {
  const send = () => {
    const headers = new Headers(options.headers);
    headers.set("X-Requested-With", FROM_SCRIPT["X-Requested-With"]);
    headers.set("X-CSRFToken", token ?? document.querySelector("[name=csrfmiddlewaretoken]")?.value ?? "");
    if (token && options.body?.has?.("csrfmiddlewaretoken")) options.body.set("csrfmiddlewaretoken", token);
    return fetch(url, { ...options, headers });
  };
  await renewal?.promise;
  const response = await send();
  if (!response.headers.has(RENEW_HEADER) && response.status !== 401) return response;
  await renew();
  return send();
}

/** Resolves once this page's user is logged in, and its forms hold a good token. */
function renew() {
  if (renewal) return renewal.promise;
  renewal = {};
  renewal.promise = new Promise((resolve) => (renewal.resolve = resolve));
  resume().then((resumed) => resumed || showBanner());
  return renewal.promise;
}

async function loginState() {
  const response = await fetch(loginStateUrl, { headers: FROM_SCRIPT });
  return response.json();
}

// Somebody else's login, made in another tab, must not send what this user typed.
async function resume() {
  const state = await loginState().catch(() => null);
  if (!state?.username || (pageUser && state.username !== pageUser)) return false;
  token = state.csrf_token;
  for (const input of document.querySelectorAll("[name=csrfmiddlewaretoken]")) input.value = token;
  banner?.remove();
  dialog?.close();
  renewal?.resolve();
  renewal = banner = null;
  return true;
}

function showBanner() {
  if (banner || !renewal) return;
  const button = html("button", { type: "button", class: "primary" }, "Log in again");
  button.addEventListener("click", showDialog);
  const words = "Your login has ended. What you typed is still here, but nothing is saved or checked until you log in.";
  banner = html("div", { class: "note warn login-ended", role: "alert" }, html("span", {}, words), button);
  document.body.prepend(banner);
}

function showDialog() {
  if (dialog) return;
  const field = (label, attributes) =>
    html("div", { class: "field" }, html("label", { for: attributes.id }, label), html("input", { required: "", ...attributes }));
  const name = pageUser ? { value: pageUser, readonly: "" } : { autofocus: "", autocapitalize: "none" };
  const refusal = html("p", { class: "note bad", role: "alert", hidden: "" });
  const cancel = html("button", { type: "button" }, "Not now");
  const forgotten = html("a", { href: forgottenUrl, target: "_blank" }, "Forgotten it?");
  // The provider's pages open in another tab, so that this one keeps what was typed.
  const provider = ssoUrl ? [html("p", {}, html("a", { class: "button primary", href: ssoUrl, target: "_blank" }, `Log in with ${ssoName}`))] : [];
  const withPassword = () => [
    refusal,
    field(pageUser ? "Username" : "Username or e-mail", { id: "again-name", name: "username", type: "text", autocomplete: "username", ...name }),
    field("Password", { id: "again-password", name: "password", type: "password", autocomplete: "current-password", autofocus: "" }),
    html("div", { class: "actions" }, html("button", ssoUrl ? {} : { class: "primary" }, "Log in"), cancel, forgotten),
  ];
  const rest = takesPasswords ? withPassword() : [html("div", { class: "actions" }, cancel)];
  const form = html("form", {}, html("h2", { id: "login-again" }, "Log in again"), ...provider, ...rest);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    refusal.textContent = await logIn(new FormData(form)).catch(() => "The server does not answer. Try again in a moment.");
    refusal.hidden = !refusal.textContent;
  });
  dialog = html("dialog", { class: "card login-again", "aria-labelledby": "login-again" }, form);
  cancel.addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", (event) => {
    event.target.remove();
    dialog = null;
    if (renewal) waitingForm = null; // the user backed out, and may yet change the form
  });
  document.body.append(dialog);
  dialog.showModal();
}

/** Answers with why the login was refused, or with nothing. */
async function logIn(body) {
  body.set("csrfmiddlewaretoken", (await loginState()).csrf_token);
  const response = await fetch(loginUrl, { method: "POST", body, headers: FROM_SCRIPT });
  if (response.ok) return (await resume()) ? "" : "The login did not hold. The browser may block this site's cookies.";
  if (response.headers.get("Content-Type")?.startsWith("text/plain")) return response.text();
  return "AFC could not log you in just now. Try again in a moment.";
}

addEventListener("focus", () => banner && resume()); // the user may have logged in in another tab

// htmx: a refused request is made again, once. Meanwhile no other leaves, so polls rest.
const lastRequest = new WeakMap();
const repeated = new WeakSet();
const waiting = new Set();

function askAgain(element) {
  if (waiting.has(element)) return;
  waiting.add(element);
  renew().then(() => {
    waiting.delete(element);
    if (element.isConnected) lastRequest.get(element)(true);
  });
}

document.addEventListener("htmx:confirm", (event) => {
  if (event.defaultPrevented) return;
  lastRequest.set(event.detail.elt, event.detail.issueRequest);
  if (!renewal) return;
  event.preventDefault();
  askAgain(event.detail.elt);
});
document.addEventListener("htmx:afterRequest", ({ detail: { elt, xhr } }) => {
  if (!awaitsLogin(xhr)) repeated.delete(elt);
  else if (!repeated.has(elt)) {
    repeated.add(elt);
    askAgain(elt);
  }
});

export const awaitsLogin = (xhr) => xhr.getResponseHeader(RENEW_HEADER) !== null;

// Forms: the server hands back what a refused one held, but it cannot hand back a file. So one with a file asks first.
let waitingForm = null;
let clearedForm = null;

document.addEventListener(
  "submit",
  async (event) => {
    const { target: form, submitter } = event;
    if (form.getAttribute("method") !== "post" || form === clearedForm) return;
    const hasFile = [...form.querySelectorAll("[type=file]")].some((input) => input.files.length);
    if (!renewal && !hasFile && !("needsLogin" in form.dataset)) return;
    if (form.getAttribute("action") === document.body.dataset.logoutUrl) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    waitingForm = form;
    if (!(await resume())) {
      showDialog();
      await renew();
    }
    if (waitingForm !== form) return;
    waitingForm = null;
    clearedForm = form;
    form.requestSubmit(submitter);
    clearedForm = null;
  },
  { capture: true },
);
