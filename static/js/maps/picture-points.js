// The picture's page: two points are marked in the picture and on the map, and the map shows how it will lie.

import { html, readJson } from "../dom.js";
import { onPick, siteMap } from "../site-map.js";
import { readPosition } from "./read-position.js";
import { addPicture } from "./underlays.js";

const METRES_PER_FOOT = 0.3048;
const [root, help, opacity] = ["points", "points-help", "id_opacity_percent"].map((id) => document.getElementById(id));
const picture = readJson("picture-data");
const site = siteMap(document.getElementById("map"), readJson("map-data"));
const lay = addPicture(site.map, picture.url);

// The picture has a map of its own, to zoom in on, where a pixel is at [-y, x].
const sheet = L.map("picture", { crs: L.CRS.Simple, minZoom: -5, maxZoom: 4, zoomSnap: 0.25, attributionControl: false, zoomAnimation: false, scrollWheelZoom: false });
const edges = L.latLngBounds([-picture.height_px, 0], [0, picture.width_px]);
L.imageOverlay(picture.url, edges, { alt: "" }).addTo(sheet);
sheet.fitBounds(edges);
sheet.on("focus", () => sheet.scrollWheelZoom.enable()).on("blur", () => sheet.scrollWheelZoom.disable());

const points = [1, 2].map((number) => {
  const [x, y, position] = ["x", "y", "position"].map((name) => document.getElementById(`id_${name}_${number}`));
  const marker = () => L.marker([0, 0], { icon: L.divIcon({ className: "known-point", html: html("span", {}, String(number)), iconSize: [22, 22] }), draggable: true, keyboard: false });
  return { number, x, y, position, ground: null, inPicture: marker(), onMap: marker(), button: root.querySelector(`[data-point="${number}"]`) };
});
const pixelOf = ({ x, y }) => (x.value && y.value && Number.isFinite(x.value - y.value) ? { x: Number(x.value), y: Number(y.value) } : null);
const isWhole = (point) => pixelOf(point) && point.ground;
let current = points[0];

function show({ advance = false } = {}) {
  if (advance && isWhole(current)) current = points.find((point) => !isWhole(point)) ?? current;
  for (const point of points) {
    const pixel = pixelOf(point);
    pixel ? point.inPicture.setLatLng([-pixel.y, pixel.x]).addTo(sheet) : point.inPicture.remove();
    point.ground ? point.onMap.setLatLng(point.ground).addTo(site.map) : point.onMap.remove();
    point.button.setAttribute("aria-pressed", String(point === current));
  }
  const whole = points.filter(isWhole).map((point) => ({ ...pixelOf(point), latitude: point.ground.lat, longitude: point.ground.lng }));
  lay({ points: whole, opacity_percent: opacity.value });
  site.map.getContainer().classList.toggle("underlaid", whole.length === 2);
  help.textContent = points.find((point) => point.refusal)?.refusal ?? nextStep(whole);
}

function nextStep([a, b]) {
  if (!pixelOf(current)) return `Click point ${current.number} in the picture.`;
  if (!current.ground) return `Click the same spot on the map, or give point ${current.number}'s coordinates below.`;
  const apartPx = b && Math.hypot(b.x - a.x, b.y - a.y);
  if (!apartPx) return "Mark the other point, well away from this one.";
  const widthFt = (points[0].ground.distanceTo(points[1].ground) / METRES_PER_FOOT / apartPx) * picture.width_px;
  return `The picture is ${Math.round(widthFt).toLocaleString("en-US")} ft wide. Drag a point to adjust it, then save.`;
}

function markPicture(point, at) {
  if (edges.contains(at)) [point.x.value, point.y.value] = [at.lng.toFixed(1), Math.abs(at.lat).toFixed(1)];
  show({ advance: true });
}

function markMap(point, at) {
  point.position.value = `${at.lat.toFixed(7)}, ${at.lng.toFixed(7)}`;
  Object.assign(point, { ground: at, refusal: null });
  show({ advance: true });
}

async function readTyped(point) {
  const text = point.position.value;
  const answer = text.trim() ? await readPosition(root, text) : {};
  if (text !== point.position.value) return;
  point.ground = "latitude" in answer ? L.latLng(answer.latitude, answer.longitude) : null;
  point.refusal = answer.refusal && `Point ${point.number}: ${answer.refusal}`;
  if (points.every((one) => one.ground)) site.map.fitBounds(points.map((one) => one.ground), { padding: [70, 70], animate: false });
  show({ advance: true });
}

onPick(sheet, (at) => markPicture(current, at));
onPick(site.map, (at) => markMap(current, at.wrap()));
opacity.addEventListener("input", () => show());
for (const point of points) {
  point.button.addEventListener("click", () => {
    current = point;
    show();
  });
  point.inPicture.on("dragend", () => markPicture(point, point.inPicture.getLatLng()));
  point.onMap.on("dragend", () => markMap(point, point.onMap.getLatLng()));
  for (const input of [point.x, point.y]) input.addEventListener("input", () => show());
  point.position.addEventListener("change", () => readTyped(point));
  readTyped(point);
}
