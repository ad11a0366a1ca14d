// The placing page: drag the station's name or its pin onto its spot, or click there.

import { readJson } from "./dom.js";
import { put, site } from "./pick-position.js";

const METRES_PER_FOOT = 0.3048;
const [element, handle] = ["map", "handle"].map((id) => document.getElementById(id));
const height = document.getElementById("id_height");
const doubt = readJson("doubt-data");

function askHeight() {
  // On a phone the keyboard would cover the map.
  if (!height.value && matchMedia("(pointer: fine)").matches) height.focus({ preventScroll: true });
}

handle.addEventListener("pointerdown", (start) => {
  const drag = new AbortController();
  const on = (name, listener) => handle.addEventListener(name, listener, { signal: drag.signal });
  handle.setPointerCapture(start.pointerId);
  handle.classList.add("dragged");
  on("pointermove", (event) => (handle.style.translate = `${event.pageX - start.pageX}px ${event.pageY - start.pageY}px`));
  on("pointerup", (event) => {
    if (!document.elementsFromPoint(event.clientX, event.clientY).includes(element)) return;
    const { lat, lng } = site.map.mouseEventToLatLng(event).wrap();
    put(lat, lng);
    askHeight();
  });
  on("lostpointercapture", () => {
    drag.abort();
    handle.classList.remove("dragged");
    handle.style.translate = "";
  });
});

if (doubt) {
  const at = site.toLatLng(doubt.east_ft, doubt.north_ft);
  L.circle(at, { radius: doubt.doubt_ft * METRES_PER_FOOT, className: "doubt", interactive: false }).addTo(site.map);
  site.show([[doubt.east_ft, doubt.north_ft]], { spanFt: Math.max(2 * doubt.doubt_ft, 400) });
}
site.onPick(askHeight);
