// The site map with the lines of findings, and rings around what is picked.

import { html, svg } from "../dom.js";
import { label, siteMap } from "../site-map.js";

const METRES_PER_FOOT = 0.3048;
const ROOF_FT = 700;
const LEAST_LABELLED_LINE_PX = 110;

export function conflictMap(element, { map: data, roofs, in_conflict }, pickers) {
  const inConflict = new Set(in_conflict);
  const toneOf = (names) => (names.some((name) => inConflict.has(name)) ? "bad" : "");
  const site = siteMap(element, data, { onStation: pickers.station, toneOf });
  const mastOf = new Map(site.masts.flatMap((mast) => mast.names.map((name) => [name, mast])));
  const spot = (mast) => site.toLatLng(...mast.at);
  const drawn = L.layerGroup().addTo(site.map);
  for (const mast of site.masts) {
    const radius = data.colocation_ft * METRES_PER_FOOT;
    L.circle(spot(mast), { radius, className: "zone", pane: "ground", interactive: false }).addTo(site.map);
  }
  if (roofs.length < site.masts.length / 2) {
    for (const { names, conflicts } of roofs) addRoofCount(site, names.map((name) => mastOf.get(name).at), conflicts);
  }
  element.append(svg("svg", { class: "visually-hidden" }, svg("defs", {}, ...["bad", "warn", "accepted"].map(arrowHead))));

  /** A product that is made in a transmitter goes there first, and from there to the victim. */
  function addLines(finding, isPicked) {
    const tone = finding.accepted ? "accepted" : finding.conflict ? "bad" : "warn";
    const hub = finding.host || (mastOf.has(finding.victim) ? finding.victim : finding.sources[0]);
    for (const name of finding.sources) {
      const [from, to] = [mastOf.get(name), mastOf.get(name === hub ? finding.victim : hub)];
      if (!from || !to || from === to) continue;
      const feeds = hub !== finding.victim && name !== hub;
      const className = `finding-line ${tone} ${isPicked ? "picked" : ""} ${feeds ? "feeds" : ""}`;
      const line = L.polyline([spot(from), spot(to)], { className, bubblingMouseEvents: false }).addTo(drawn);
      line.bindTooltip(html("span", {}, `${finding.title} at ${finding.victim}`), { sticky: true });
      line.on("click", () => pickers.finding(finding.key));
      line.getElement().setAttribute("tabindex", "-1");
      if (!isPicked) continue;
      line.getElement().setAttribute("marker-end", `url(#arrow-${tone})`);
      const [a, b] = [from, to].map((mast) => site.map.latLngToLayerPoint(spot(mast)));
      if (a.distanceTo(b) < LEAST_LABELLED_LINE_PX) continue;
      const feet = Math.round(Math.hypot(from.at[0] - to.at[0], from.at[1] - to.at[1]));
      label(line.getBounds().getCenter(), `${feet.toLocaleString("en")} ft`, "distance").addTo(drawn);
    }
  }

  let shown = "";
  function show({ station, finding, listed }) {
    const names = finding ? [finding.victim, ...finding.sources] : station ? [station] : [];
    const masts = new Set(names.map((name) => mastOf.get(name)).filter(Boolean));
    // A change of filter or page leaves the view where the user put it.
    if (shown !== (shown = finding?.key ?? station ?? "")) {
      const spanFt = finding ? 2.2 * data.colocation_ft : Math.max(ROOF_FT, 2.2 * data.colocation_ft);
      masts.size ? site.show([...masts].map((mast) => mast.at), { spanFt, padding: finding ? 48 : 8 }) : site.showBuildings();
    }
    site.map.closePopup();
    drawn.clearLayers();
    [...masts].forEach((mast, place) => site.rings(...mast.at, { named: !place }).forEach((layer) => drawn.addLayer(layer)));
    for (const one of finding ? [finding] : listed) addLines(one, Boolean(finding));
    site.highlight(names);
    element.classList.toggle("has-pick", names.length > 0);
  }
  return { show };
}

/** From afar a roof's antennas run together, so it shows how many open conflicts are suffered there. */
function addRoofCount(site, spots, conflicts) {
  if (!conflicts) return;
  const east = spots.reduce((sum, [eastFt]) => sum + eastFt, 0) / spots.length;
  const north = Math.max(...spots.map(([, northFt]) => northFt));
  const icon = L.divIcon({ className: "roof-count", html: html("span", {}, String(conflicts)), iconSize: [0, 0] });
  const title = `Open conflicts suffered on this roof: ${conflicts}. Click to zoom in.`;
  const marker = L.marker(site.toLatLng(east, north), { icon, title, keyboard: false, zIndexOffset: 500 + conflicts });
  marker.addTo(site.map).on("click", () => site.show(spots));
}

function arrowHead(tone) {
  const box = { viewBox: "0 0 10 10", refX: 19, refY: 5, markerWidth: 12, markerHeight: 12 };
  const attributes = { id: `arrow-${tone}`, ...box, markerUnits: "userSpaceOnUse", orient: "auto" };
  return svg("marker", attributes, svg("path", { d: "M0 0L10 5L0 10z", class: `arrow ${tone}` }));
}
