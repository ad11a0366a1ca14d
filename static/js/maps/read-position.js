// Has the server read a position: it is the one reader of coordinates and map links.

import { request } from "../session.js";

/** `root` has `data-read-url` and `data-airport`. The answer has a `latitude` and a `longitude`, or a `refusal`. */
export async function readPosition(root, text, more = {}) {
  const body = new URLSearchParams({ text: text.slice(0, 5000), airport: root.dataset.airport, ...more });
  try {
    const answer = await (await request(root.dataset.readUrl, { method: "POST", body })).json();
    if (answer.refusal || "latitude" in answer) return answer;
  } catch {
    // The refusal below covers a lost connection too.
  }
  return { refusal: "That could not be read just now: the server does not answer." };
}
