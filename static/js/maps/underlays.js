// What lies under a map: the background's tiles and the airport's picture. And the credits that a map owes.

import { html, readJson } from "../dom.js";

const OSM_COPYRIGHT_URL = "https://www.openstreetmap.org/copyright";

export function addUnderlays(map, { layout, picture }) {
  const tiles = readJson("map-background");
  if (tiles.url) {
    // No tile is asked for until it is in view and the map is at rest: OpenStreetMap forbids prefetching.
    const limits = { maxZoom: map.getMaxZoom(), maxNativeZoom: tiles.max_zoom, updateWhenIdle: true };
    L.tileLayer(tiles.url, { ...limits, referrerPolicy: tiles.referrer_policy }).addTo(map);
  }
  if (picture) addPicture(map, picture.url)(picture);
  map.getContainer().classList.toggle("underlaid", Boolean(tiles.url || picture));
  const links = new Map([
    [layout.credit, layout.credit.includes("OpenStreetMap") && OSM_COPYRIGHT_URL],
    [picture?.credit, ""],
    [tiles.credit, tiles.credit_url],
  ]);
  const credits = [...links].filter(([words]) => words).map(([words, href]) => (href ? html("a", { href, rel: "noreferrer", target: "_blank" }, words) : html("span", {}, words)));
  if (credits.length) L.control.attribution({ prefix: credits.map((credit) => credit.outerHTML).join(" · ") }).addTo(map);
}

/** Gives back a function that lays the picture by its two `points`, or hides it while it lacks them. */
export function addPicture(map, url) {
  const image = map.getPane("picture").appendChild(html("img", { src: url, alt: "", class: "map-picture" }));
  let laid;
  function lay(picture = laid) {
    const [a, b] = (laid = picture).points;
    const [x, y] = b ? [b.x - a.x, b.y - a.y] : [0, 0];
    image.hidden = !x && !y;
    if (image.hidden) return;
    // The map keeps angles, so one turn and one scale take both points of the picture to their places.
    const [from, to] = [a, b].map(({ latitude, longitude }) => map.project([latitude, longitude]).subtract(map.getPixelOrigin()));
    const step = to.subtract(from).divideBy(x * x + y * y);
    const [cos, sin] = [step.x * x + step.y * y, step.y * x - step.x * y];
    const matrix = [cos, sin, -sin, cos, from.x - cos * a.x + sin * a.y, from.y - sin * a.x - cos * a.y];
    Object.assign(image.style, { transform: `matrix(${matrix})`, opacity: picture.opacity_percent / 100 });
  }
  map.on("zoom viewreset", () => lay());
  return lay;
}
