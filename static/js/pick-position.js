// The position picker of templates/common/parts/position_picker.html. It fills in its form's position, and its pin follows the form.

import { readJson } from "./dom.js";
import { deviceLocation } from "./maps/device-location.js";
import { describeSpot, placesAt } from "./maps/places.js";
import { readPosition } from "./maps/read-position.js";
import { worldMap } from "./maps/world.js";
import { siteMap } from "./site-map.js";

const METRES_PER_FOOT = 0.3048;
const FARTHEST_FT = 250_000; // a number that is half typed can lie anywhere on earth, and the map should not chase it there
const GOOD_FIX_FT = 30;
const [root, element, says, pasted] = ["picker", "map", "picker-says", "picker-text"].map((id) => document.getElementById(id));
const form = root.closest("form");
const field = (name) => form.querySelector(`[name="${name}"]`);
const [latitude, longitude, east, north, gate, roof] = ["latitude", "longitude", "east_ft", "north_ft", "gate", "roof"].map(field);
const numberIn = (input) => (input?.value.trim() ? Number(input.value.replace("−", "-")) : NaN);

root.hidden = false;
const data = element && readJson("map-data");
export const site = element && siteMap(element, data, { rings: !("noRings" in root.dataset) });
const grip = L.marker([0, 0], { icon: L.divIcon({ className: "grip", iconSize: [36, 36] }), draggable: true, keyboard: false, zIndexOffset: 2000 });
const fixRing = L.circle([0, 0], { radius: 1, className: "fix", interactive: false });
let intercept = () => false;
let latest = 0; // counts what the user has done, so that a slow answer does not undo something later
let isFilling = false;

/** `handler(spot)` sees each click on the map first, and keeps it from the picker by returning true. */
export const interceptPicks = (handler) => (intercept = handler);

function say(words, tone = "") {
  says.textContent = words;
  says.className = `picker-says ${tone}`;
}

function feetOf(lat, lng) {
  const { east_ft, north_ft } = site.toFeet({ lat, lng });
  return site.toLatLng(0, 0).distanceTo([lat, lng]) / METRES_PER_FOOT < FARTHEST_FT ? [east_ft, north_ft] : null;
}

function typedFeet() {
  const [lat, lng, ...feet] = [latitude, longitude, east, north].map(numberIn);
  if (Number.isFinite(lat + lng)) return feetOf(lat, lng);
  return Math.hypot(...feet) < FARTHEST_FT ? feet : null;
}

function showPin(at) {
  site.setPin(...(at ?? [null]));
  fixRing.remove();
  at ? grip.setLatLng(site.toLatLng(...at)).addTo(site.map) : grip.remove();
  say(at ? describeSpot(data.layout, at) : "Click or tap the spot on the map.");
}

function showNamedPlace() {
  // Near enough to move the map: the server decides which gate a name means.
  const plain = (name) => (name.toLowerCase().replace(/^\W*((near|at|gate)\b\W*)+/, "").match(/\d+|\p{L}+/gu) ?? []).map((word) => word.replace(/^0+(?=.)/, "")).join(" ");
  const named = (places, input) => (input?.value.trim() ? places.find(({ name }) => plain(name) === plain(input.value)) : undefined);
  const [itsGate, itsRoof] = [named(data.layout.gates, gate), named(data.layout.roofs, roof)];
  const points = itsGate ? [[itsGate.east_ft, itsGate.north_ft]] : itsRoof?.polygons.flat(2);
  if (points) site.show(points, { spanFt: 700 });
}

/** A plain number moves the pin at once. Other ways to write a position go to the server once they are whole. */
async function followForm({ isWhole }) {
  if (isFilling) return;
  const mine = ++latest;
  if (!site) return;
  const at = typedFeet();
  showPin(at);
  if (at) return;
  if (!latitude.value.trim() && !longitude.value.trim()) return showNamedPlace();
  if (!isWhole || !latitude.value.trim() || !longitude.value.trim()) return;
  const answer = await readPosition(root, `${latitude.value}; ${longitude.value}`);
  if (mine === latest) answer.refusal ? say(answer.refusal, "bad") : showPin(feetOf(answer.latitude, answer.longitude));
}

/** Fills in the form and moves the pin. It gives back the spot in feet, if that is on the map. */
export function put(lat, lng) {
  latest++;
  const at = site && feetOf(lat, lng);
  const inFeet = at && east && ("inFeet" in root.dataset || (!latitude.value && (east.value || north.value)));
  const values = inFeet ? ["", "", ...at.map(Math.round)] : [lat.toFixed(6), lng.toFixed(6), "", ""];
  const inputs = [latitude, longitude, east, north];
  const filled = inputs.filter((input, place) => input && input.value !== String(values[place]));
  for (const input of filled) input.value = values[inputs.indexOf(input)];
  if (at) {
    const here = placesAt(data.layout, at);
    if (gate?.value) gate.value = here.gate?.name ?? "";
    if (roof?.value) roof.value = here.gapFt === 0 ? here.roof.name : "";
  }
  isFilling = true;
  for (const input of filled) for (const type of ["input", "change"]) input.dispatchEvent(new Event(type, { bubbles: true }));
  isFilling = false;
  if (site) showPin(at);
  if (!at) say(`Filled in: ${lat.toFixed(6)}, ${lng.toFixed(6)}.`);
  return at;
}

function goTo({ latitude: lat, longitude: lng }, note, isDoubtful) {
  const at = put(lat, lng);
  if (at) site.show([at], { spanFt: 700 });
  say(`${says.textContent} ${note}`.trim(), isDoubtful ? "warn" : "");
  return at;
}

async function takeText(text, { quietly = false } = {}) {
  const mine = ++latest;
  const answer = await readPosition(root, text);
  if (mine !== latest) return;
  if (!answer.refusal) goTo(answer, answer.is_view ? "The link has no pin, so this is the middle of its map. Check the spot." : "", answer.is_view);
  else if (!quietly) say(answer.refusal, "bad");
}

async function takeLocation() {
  const mine = ++latest;
  say("Finding your location…");
  const fix = await deviceLocation();
  const answer = fix.refusal ? fix : await readPosition(root, `${fix.latitude.toFixed(7)}, ${fix.longitude.toFixed(7)}`, { from_device: "" });
  if (mine !== latest) return;
  if (answer.refusal) return say(`Your location was not used. ${answer.refusal}`, "bad");
  const isPoor = fix.accuracyFt > GOOD_FIX_FT;
  const note = `Your device places you within ${fix.accuracyFt} ft.${isPoor && site ? " Drag the pin to the exact spot." : ""}`;
  if (goTo(answer, note, isPoor)) fixRing.setLatLng(grip.getLatLng()).setRadius(fix.accuracyFt * METRES_PER_FOOT).addTo(site.map);
}

document.getElementById("picker-read").addEventListener("click", () => takeText(pasted.value));
document.getElementById("picker-locate").addEventListener("click", takeLocation);
// The box is no part of the form: Enter in it sends nothing, and typing in it is no change.
pasted.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  takeText(pasted.value);
});
pasted.addEventListener("input", (event) => {
  event.stopPropagation();
  if (event.inputType === "insertFromPaste") takeText(pasted.value);
});
for (const input of [latitude, longitude, east, north, gate, roof].filter(Boolean)) {
  input.addEventListener("change", () => followForm({ isWhole: true }));
  input.addEventListener("input", (event) => {
    followForm({ isWhole: false });
    // People paste a whole pair, or a link, into the first box that they see.
    if (event.inputType === "insertFromPaste" && [latitude, longitude].includes(input)) takeText(input.value, { quietly: true });
  });
}

if (site) {
  site.onPick((spot) => intercept(spot) || put(spot.latitude, spot.longitude));
  grip.on("dragend", () => put(grip.getLatLng().lat, grip.getLatLng().wrap().lng));
  if (typedFeet()) site.show([typedFeet()], { spanFt: 1200 });
  followForm({ isWhole: true });
} else {
  worldMap(document.getElementById("world-map"), [latitude, longitude], put);
}
