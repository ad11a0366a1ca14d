// The pages of roofs and gates: their map, and copying the Overpass query.

import { readJson } from "../dom.js";
import { siteMap } from "../site-map.js";

const element = document.getElementById("layout-map");
if (element) {
  const site = siteMap(element, readJson("layout-map-data"));
  for (const button of document.querySelectorAll("[data-show-roof]")) {
    const roof = site.roofs.get(button.dataset.showRoof);
    button.hidden = !roof;
    button.addEventListener("click", () => {
      element.querySelector(".roof.picked")?.classList.remove("picked");
      site.map.fitBounds(roof.getBounds(), { padding: [60, 60], maxZoom: 18, animate: false });
      roof.getElement().classList.add("picked");
      element.scrollIntoView({ block: "center" });
    });
  }
}

document.getElementById("copy-query")?.addEventListener("click", async () => {
  const [query, said] = ["query", "copied"].map((id) => document.getElementById(id));
  query.select();
  try {
    await navigator.clipboard.writeText(query.value);
    said.textContent = "Copied.";
  } catch {
    said.textContent = "It is selected: press Ctrl+C or ⌘C."; // browsers keep the clipboard from pages without HTTPS
  }
});
