// The map of a finder's form: the position picker, where for the best spot two clicks draw the area.

import { interceptPicks, site } from "../pick-position.js";

const form = document.getElementById("finder");
const help = document.getElementById("map-help");
const drawButton = document.getElementById("draw-area");
const EDGES = ["area_west_ft", "area_south_ft", "area_east_ft", "area_north_ft"];
const PLACING = help.textContent;
const outline = L.layerGroup().addTo(site.map);
let corners = null; // those picked so far, while the area is being drawn

// Only a plain number is drawn. The server also reads units and degrees with minutes.
const figure = (name) => (form.elements[name].value.trim() ? Number(form.elements[name].value) : NaN);

function spot() {
  const [lat, lng] = [figure("latitude"), figure("longitude")];
  const feet = Math.abs(lat) <= 90 && Math.abs(lng) <= 180 ? site.toFeet({ lat, lng }) : null;
  const point = feet ? [feet.east_ft, feet.north_ft] : [figure("east_ft"), figure("north_ft")];
  return point.every((value) => Math.abs(value) < 1e6) ? point : null;
}

function area() {
  if (!drawButton) return null;
  const edges = EDGES.map(figure);
  if (edges.every((edge) => Math.abs(edge) < 1e6)) return [edges.slice(0, 2), edges.slice(2)];
  const reach = Number(form.dataset.reachFt);
  return spot() && [-reach, reach].map((step) => spot().map((value) => value + step));
}

function draw(box = area()) {
  outline.clearLayers();
  if (box) outline.addLayer(L.rectangle(box.map((corner) => site.toLatLng(...corner)), { className: "area", interactive: false }));
}

function setCorners(picked, text) {
  corners = picked;
  help.textContent = text;
  drawButton.setAttribute("aria-pressed", String(Boolean(picked)));
}

function fill(values) {
  for (const [name, value] of Object.entries(values)) form.elements[name].value = value;
}

interceptPicks(({ east_ft, north_ft }) => {
  const point = [Math.round(east_ft), Math.round(north_ft)];
  if (!corners) return false;
  if (!corners.length) {
    setCorners([point], "Now click the opposite corner.");
  } else {
    const edges = [Math.min, Math.max].flatMap((end) => [0, 1].map((axis) => end(corners[0][axis], point[axis])));
    fill(Object.fromEntries(EDGES.map((name, place) => [name, edges[place]])));
    setCorners(null, PLACING);
  }
  draw();
  return true;
});
site.map.on("mousemove", (event) => {
  if (corners?.length) draw([corners[0], Object.values(site.toFeet(event.latlng))]);
});
drawButton?.addEventListener("click", () => {
  setCorners(corners ? null : [], corners ? PLACING : "Click one corner of the area.");
  draw();
});
form.addEventListener("change", () => draw());
if (area() || spot()) site.show(area() ?? [spot()], { spanFt: 900 });
draw();
