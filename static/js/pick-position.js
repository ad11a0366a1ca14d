// The form's map. A click fills in the position, and a typed position moves the pin.

import { readJson } from "./dom.js";
import { siteMap } from "./site-map.js";

const field = (name) => document.getElementById(`id_${name}`);
const [latitude, longitude, east, north] = ["latitude", "longitude", "east_ft", "north_ft"].map(field);
// Only plain numbers move the pin. The server reads the other ways to write a position.
const numberIn = (input) => (input.value.trim() ? Number(input.value.replace("−", "-")) : NaN);

document.getElementById("picker").hidden = false;
const site = siteMap(document.getElementById("map"), readJson("map-data"));

function typedFeet() {
  const [lat, lng] = [latitude, longitude].map(numberIn);
  const at = Number.isFinite(lat + lng) ? site.toFeet({ lat, lng }) : { east_ft: numberIn(east), north_ft: numberIn(north) };
  // A number that is half typed can lie anywhere on earth, and the map should not chase it there.
  return Math.hypot(at.east_ft, at.north_ft) < 250_000 ? [at.east_ft, at.north_ft] : null;
}

const showPin = () => site.setPin(...(typedFeet() ?? [null]));

site.onPick((spot) => {
  const inFeet = !latitude.value && (east.value || north.value);
  [latitude.value, longitude.value] = inFeet ? ["", ""] : [spot.latitude.toFixed(6), spot.longitude.toFixed(6)];
  [east.value, north.value] = inFeet ? [spot.east_ft.toFixed(0), spot.north_ft.toFixed(0)] : ["", ""];
  latitude.dispatchEvent(new Event("input", { bubbles: true }));
});
for (const input of [latitude, longitude, east, north]) input.addEventListener("input", showPin);

if (typedFeet()) site.show([typedFeet()], { spanFt: 2000 });
showPin();
