// The best spot's heat map. Each kind of cell has a pattern as well as a colour.

import { html, readJson } from "../dom.js";
import { label, siteMap } from "../site-map.js";

const CELL_PX = 16;
const { area, wanted, marked, spots, wantedDb } = readJson("heat-data");
const [DOT, DASH, RISING, FALLING] = [[0.44, 0.5, 0.56, 0.5], [0.2, 0.5, 0.8, 0.5], [0, 1, 1, 0], [0, 0, 1, 1]];
const UPRIGHT = [0.5, 0.35, 0.5, 0.65];
const ROOMY = { name: `Clear, ${wantedDb} dB or more to spare`, fill: "#8fcfa6", marks: [] };
const CLEAR = { name: `Clear, under ${wantedDb} dB to spare`, fill: "#eef3c8", marks: [] };
const IN_DOUBT = { name: "Clear, unless the roof reflects", fill: "#cfe3f3", marks: [UPRIGHT] };
const CROWDED = { name: "Too near another antenna", fill: "#f7dd94", marks: [DASH] };
const IN_USE = { name: "A station with no position uses this channel", fill: "#d9dfe6", marks: [FALLING] };
const OFF_ROOF = { fill: "transparent", marks: [] };
const SHADES = [["#fde9e4", [DOT]], ["#f8c9bf", [[0.3, 0.7, 0.7, 0.3]]], ["#eea092", [RISING]], ["#dc7466", [RISING, FALLING]]];

const site = siteMap(document.getElementById("map"), readJson("map-data"));
const [rows, columns] = [spots.length, spots[0].length];
const [cellEastFt, cellNorthFt] = [(area.east_ft - area.west_ft) / columns, (area.north_ft - area.south_ft) / rows];
const conflictKinds = gradesOf(spots.flat().filter(Boolean).map((spot) => -spot.margin_db).filter((excessDb) => excessDb > 0));

/** The grades follow this map's own conflicts, or a crowded airport would show as one flat colour. */
function gradesOf(excessesDb) {
  const sorted = excessesDb.sort((a, b) => a - b);
  const fromDb = Math.floor(sorted[0] ?? 0);
  const stepDb = Math.max(1, Math.ceil(((sorted[Math.floor(sorted.length * 0.9)] ?? 0) - fromDb) / SHADES.length));
  return SHADES.map(([fill, marks], grade) => {
    const lowDb = fromDb + grade * stepDb;
    const highDb = grade < SHADES.length - 1 ? lowDb + stepDb : Infinity;
    return { name: `Conflict, ${highDb < Infinity ? `${lowDb} to ${highDb}` : `more than ${lowDb}`} dB over`, fill, marks, highDb };
  });
}

function kindOf(spot) {
  if (!spot) return OFF_ROOF;
  if (spot.clear && spot.margin_db < wantedDb) return CLEAR;
  if (spot.clear) return spot.in_doubt ? IN_DOUBT : ROOMY;
  if (spot.margin_db < 0) return conflictKinds.find((kind) => -spot.margin_db <= kind.highDb);
  return spot.crowded ? CROWDED : IN_USE;
}

/** `kinds` are rows of cells, from the top. */
function painted(kinds) {
  const canvas = html("canvas", { width: kinds[0].length * CELL_PX, height: kinds.length * CELL_PX });
  const pen = canvas.getContext("2d");
  pen.scale(CELL_PX, CELL_PX);
  Object.assign(pen, { strokeStyle: "#5c1d16", lineWidth: 0.08 });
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
const kinds = spots.map((row) => row.map(kindOf)).reverse();
L.imageOverlay(painted(kinds), bounds(corners), { opacity: 0.9, pane: "heat", alt: "" }).addTo(site.map);
const showArea = () => site.show(corners, { spanFt: 10, padding: 12 });
showArea();
site.map.on("resize", showArea);
const sign = marked?.clear ? "★" : "◆";
label(site.toLatLng(...wanted), "", "wanted").setZIndexOffset(900).addTo(site.map);
if (marked) label(site.toLatLng(marked.east_ft, marked.north_ft), sign, "best-spot").setZIndexOffset(1000).addTo(site.map);

const shown = new Set(kinds.flat());
const swatch = (kind) => html("img", { src: painted([[kind, kind], [kind, kind]]), alt: "" });
document.getElementById("legend").append(
  ...(marked ? [html("li", {}, html("span", {}, sign), marked.clear ? "The recommended spot" : "The least bad spot")] : []),
  html("li", {}, html("span", { class: "wanted-sign" }), "Where you asked"),
  ...[ROOMY, IN_DOUBT, CLEAR, CROWDED, IN_USE, ...conflictKinds].filter((kind) => shown.has(kind)).map((kind) => html("li", {}, swatch(kind), kind.name)),
);

const outline = L.layerGroup().addTo(site.map);
const button = document.getElementById("use-picked");
site.onPick(({ east_ft, north_ft }) => {
  const [row, column] = [(north_ft - area.south_ft) / cellNorthFt, (east_ft - area.west_ft) / cellEastFt].map(Math.floor);
  const spot = spots[row]?.[column];
  outline.clearLayers();
  if (button) Object.assign(button, { hidden: !spot, value: row * columns + column });
  document.getElementById("picked").replaceChildren(...(spot ? described(spot) : [spot === null ? "That is off the roofs that were searched." : "That is outside the mapped area."]));
  if (!spot) return;
  const cell = [-0.5, 0.5].map((half) => [spot.east_ft + half * cellEastFt, spot.north_ft + half * cellNorthFt]);
  outline.addLayer(L.rectangle(bounds(cell), { className: "picked-cell", interactive: false }));
});

function described(spot) {
  const state = spot.clear ? "Clear" : spot.margin_db < 0 ? "Conflict" : "Not clear";
  const feet = (value, ahead, back) => `${Math.abs(Math.round(value)).toLocaleString("en-US")} ft ${value < 0 ? back : ahead}`;
  const place = `${feet(spot.east_ft, "east", "west")}, ${feet(spot.north_ft, "north", "south")}`;
  const spacing = spot.crowded ? " Another antenna is under 60 ft across and 25 ft up or down." : "";
  return [html("strong", {}, `${state} at ${place}${spot.roof ? `, on ${spot.roof}` : ""}. `), `${spot.reason} ${spot.effect ?? ""}${spacing}`];
}
