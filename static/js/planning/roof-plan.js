// A roof's plan on the map: each planned antenna by its number, in a circle of half the spacing.

import { html, readJson } from "../dom.js";
import { label, siteMap } from "../site-map.js";

const HALF_SPACING_METRES = 30 * 0.3048;
const stations = readJson("planned-stations");
const site = siteMap(document.getElementById("map"), readJson("map-data"));

site.show(stations.map((station) => [station.east_ft, station.north_ft]), { spanFt: 250, padding: 40 });
for (const [spot, some] of Map.groupBy(stations, (station) => `${station.east_ft},${station.north_ft}`)) {
  const at = site.toLatLng(...spot.split(",").map(Number));
  const lines = some.map((station) => html("div", {}, `${station.name}, ${station.frequency_mhz} MHz`));
  L.circle(at, { radius: HALF_SPACING_METRES, className: "ring" }).bindTooltip(html("div", {}, ...lines)).addTo(site.map);
  label(at, some.map((station) => stations.indexOf(station) + 1).join(", "), "planned").setZIndexOffset(1000).addTo(site.map);
}
