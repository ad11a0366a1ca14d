// Has the server read a position: it is the one reader of coordinates and map links.

/** `root` has `data-read-url` and `data-airport`. The answer has a `latitude` and a `longitude`, or a `refusal`. */
export async function readPosition(root, text, more = {}) {
  const body = new URLSearchParams({ text: text.slice(0, 5000), airport: root.dataset.airport, ...more });
  const headers = { "X-CSRFToken": document.querySelector("main [name=csrfmiddlewaretoken]").value, "X-Requested-With": "fetch" };
  try {
    const answer = await (await fetch(root.dataset.readUrl, { method: "POST", body, headers })).json();
    if (answer.refusal || "latitude" in answer) return answer;
  } catch {
    // The refusal below covers a lost connection too.
  }
  return { refusal: "That could not be read just now: the connection or your login may have ended." };
}
