// The placing page: drag the station's name or its pin onto its spot, or click there.

import { readJson } from "./dom.js";
import { addLayout, layoutPoints } from "./roofs/layer.js";
import { siteMap } from "./site-map.js";

const METRES_PER_FOOT = 0.3048;
const [element, handle] = ["map", "handle"].map((id) => document.getElementById(id));
const [latitude, longitude, height] = ["latitude", "longitude", "height"].map((name) => document.getElementById(`id_${name}`));
const site = siteMap(element, readJson("map-data"));
const [layout, doubt] = ["layout-data", "doubt-data"].map(readJson);
const grip = L.marker([0, 0], { icon: L.divIcon({ className: "grip", iconSize: [36, 36] }), draggable: true, keyboard: false, zIndexOffset: 2000 });

function showPin() {
  const [lat, lng] = [latitude, longitude].map((input) => (input.value.trim() ? Number(input.value) : NaN));
  const { east_ft, north_ft } = site.toFeet({ lat, lng });
  const isHere = Math.hypot(east_ft, north_ft) < 250_000; // a number that is half typed can lie anywhere
  site.setPin(isHere ? east_ft : null, north_ft);
  if (isHere) grip.setLatLng([lat, lng]).addTo(site.map);
}

function put(at) {
  [latitude.value, longitude.value] = [at.lat.toFixed(6), at.wrap().lng.toFixed(6)];
  showPin();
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
    if (document.elementsFromPoint(event.clientX, event.clientY).includes(element)) put(site.map.mouseEventToLatLng(event));
  });
  on("lostpointercapture", () => {
    drag.abort();
    handle.classList.remove("dragged");
    handle.style.translate = "";
  });
});

addLayout(site, layout);
if (doubt) {
  const at = site.toLatLng(doubt.east_ft, doubt.north_ft);
  L.circle(at, { radius: doubt.doubt_ft * METRES_PER_FOOT, className: "doubt", interactive: false }).addTo(site.map);
  site.show([[doubt.east_ft, doubt.north_ft]], { spanFt: Math.max(2 * doubt.doubt_ft, 400) });
} else if (layout.roofs.length) {
  site.show(layoutPoints(layout));
}
element.addEventListener("keydown", (event) => event.key === "Enter" && event.target === element && event.preventDefault());
site.onPick((spot) => put(L.latLng(spot.latitude, spot.longitude)));
grip.on("dragend", () => put(grip.getLatLng()));
for (const input of [latitude, longitude]) input.addEventListener("input", showPin);
showPin();
