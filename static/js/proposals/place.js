// Naming another gate or roof gives up the spot that was picked or offered before.

const form = document.getElementById("editor");

for (const [name, other] of [["gate", "roof"], ["roof", "gate"]]) {
  form.elements[name]?.addEventListener("input", () => {
    if (!form.elements[name].value) return;
    const placed = ["latitude", "longitude", "east_ft", "north_ft"].map((one) => form.elements[one]).filter((one) => one?.value);
    for (const field of [...placed, form.elements[other]]) if (field) field.value = "";
    placed[0]?.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
