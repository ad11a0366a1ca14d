// The best spot's heat map. Each kind of cell has a pattern as well as a colour.

import { html, readJson } from "./dom.js";
import { label, siteMap } from "./site-map.js";

const CELL_PX = 16;
const STEP_DB = 10;
const KINDS = {
  roomy: { name: `Clear, ${STEP_DB} dB or more to spare`, fill: "#8fcfa6", marks: [] },
  clear: { name: `Clear, under ${STEP_DB} dB to spare`, fill: "#dff1dc", marks: [] },
  crowded: { name: "Too near another antenna", fill: "#f7dd94", marks: [[0.3, 0.5, 0.7, 0.5]] },
  conflict: { name: `Conflict, up to ${STEP_DB} dB`, fill: "#f6c2b8", marks: [[0, 1, 1, 0]] },
  severe: { name: `Conflict, over ${STEP_DB} dB`, fill: "#e58a7c", marks: [[0, 1, 1, 0], [0, 0, 1, 1]] },
};

const { area, wanted, best, spots } = readJson("heat-data");
const site = siteMap(document.getElementById("map"), readJson("map-data"));
const [rows, columns] = [spots.length, spots[0].length];
const [cellEastFt, cellNorthFt] = [(area.east_ft - area.west_ft) / columns, (area.north_ft - area.south_ft) / rows];

function kindOf(spot) {
  if (spot.clear) return spot.margin_db >= STEP_DB ? KINDS.roomy : KINDS.clear;
  if (spot.margin_db < -STEP_DB) return KINDS.severe;
  return spot.crowded && spot.margin_db >= 0 ? KINDS.crowded : KINDS.conflict;
}

/** `kinds` are rows of cells, from the top. */
function painted(kinds) {
  const canvas = html("canvas", { width: kinds[0].length * CELL_PX, height: kinds.length * CELL_PX });
  const pen = canvas.getContext("2d");
  pen.scale(CELL_PX, CELL_PX);
  Object.assign(pen, { strokeStyle: "#5c1d16", lineWidth: 0.07 });
  kinds.forEach((row, y) =>
    row.forEach((kind, x) => {
      pen.fillStyle = kind.fill;
      pen.fillRect(x, y, 1, 1);
      pen.beginPath();
      for (const [x1, y1, x2, y2] of kind.marks) {
        pen.moveTo(x + x1, y + y1);
        pen.lineTo(x + x2, y + y2);
      }
      pen.stroke();
    }),
  );
  return canvas.toDataURL();
}

const corners = [[area.west_ft, area.south_ft], [area.east_ft, area.north_ft]];
const bounds = (points) => points.map((point) => site.toLatLng(...point));
const picture = painted(spots.map((row) => row.map(kindOf)).reverse());
L.imageOverlay(picture, bounds(corners), { opacity: 0.9, pane: "tilePane", zIndex: 5, alt: "" }).addTo(site.map);
site.show(corners, { spanFt: 10, padding: 12 });
label(site.toLatLng(...wanted), "✕", "wanted").addTo(site.map);
if (best) label(site.toLatLng(best.east_ft, best.north_ft), "★", "best-spot").setZIndexOffset(1000).addTo(site.map);

document.getElementById("legend").append(
  ...(best ? [html("li", {}, html("span", { class: "best-spot" }, "★"), "The nearest clear spot")] : []),
  html("li", {}, html("span", {}, "✕"), "Where you asked"),
  ...Object.values(KINDS).map((kind) => html("li", {}, html("img", { src: painted([[kind, kind], [kind, kind]]), alt: "" }), kind.name)),
);

const outline = L.layerGroup().addTo(site.map);
const button = document.getElementById("use-picked");
site.onPick(({ east_ft, north_ft }) => {
  const [row, column] = [(north_ft - area.south_ft) / cellNorthFt, (east_ft - area.west_ft) / cellEastFt].map(Math.floor);
  const spot = spots[row]?.[column];
  outline.clearLayers();
  if (button) Object.assign(button, { hidden: !spot, value: row * columns + column });
  document.getElementById("picked").replaceChildren(...(spot ? described(spot) : ["That is outside the mapped area."]));
  if (!spot) return;
  const cell = [-0.5, 0.5].map((half) => [spot.east_ft + half * cellEastFt, spot.north_ft + half * cellNorthFt]);
  outline.addLayer(L.rectangle(bounds(cell), { className: "picked-cell", interactive: false }));
});

function described(spot) {
  const state = spot.clear ? "Clear" : kindOf(spot) === KINDS.crowded ? "Too near" : "Conflict";
  const place = `${Math.round(spot.east_ft)} ft east, ${Math.round(spot.north_ft)} ft north`.replaceAll("-", "−");
  const spacing = spot.crowded ? " Another antenna is under 60 ft across and 25 ft up or down." : "";
  return [html("strong", {}, `${state} at ${place}. `), spot.reason + spacing];
}
