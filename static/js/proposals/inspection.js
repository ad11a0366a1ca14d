// The checklist on a roof, where the signal comes and goes: answers stay on the device until the server has them.

const form = document.getElementById("checklist");
const print = document.getElementById("print");
print.hidden = false;
print.addEventListener("click", () => window.print());

const questions = [...form.querySelectorAll(".question")];
const KEY = form.dataset.keep;

function unsaved() {
  const changed = [...form.querySelectorAll("input[type=radio]:checked")].filter((radio) => !radio.defaultChecked);
  const { notes } = form.elements;
  if (notes.value !== notes.defaultValue) changed.push(notes);
  return Object.fromEntries(changed.map((input) => [input.name, input.value]));
}

function refresh() {
  const answered = questions.filter((question) => question.querySelector(":checked")).length;
  document.getElementById("tally").textContent = `${answered} of ${questions.length}`;
  const changes = unsaved();
  if (Object.keys(changes).length) localStorage.setItem(KEY, JSON.stringify(changes));
  else localStorage.removeItem(KEY);
}

if ("editable" in form.dataset) {
  for (const [name, value] of Object.entries(JSON.parse(localStorage.getItem(KEY) ?? "{}"))) {
    if (form.elements[name]) form.elements[name].value = value;
  }
  document.getElementById("restored").hidden = !Object.keys(unsaved()).length;
  form.addEventListener("input", refresh);
  refresh();
}
