// The offer's map: the best spot as a pin among the standing antennas near it, and the other offers by their numbers.

import { readJson } from "../dom.js";
import { label, siteMap } from "../site-map.js";

const data = readJson("map-data");
const spots = readJson("offered-spots");
const nearby = JSON.parse(document.querySelector(".nearby-antennas script")?.textContent ?? "[]");
const drawn = new Set(data.antennas.flatMap((antenna) => antenna.stations.map((station) => station.name)));
const others = nearby.filter((antenna) => !antenna.stations.some((station) => drawn.has(station.name)));
const site = siteMap(document.getElementById("map"), { ...data, antennas: [...data.antennas, ...others] });

site.show(spots, { spanFt: 450, padding: 12 });
site.setPin(...spots[0]);
for (const spot of new Set(spots.slice(1).map(String))) {
  const numbers = spots.flatMap((other, place) => (String(other) === spot ? [place + 1] : []));
  if (!numbers.includes(1)) label(site.toLatLng(...spots[numbers[0] - 1]), numbers.join(", "), "other-offer").addTo(site.map);
}
