// Draws roofs and gates on a site map. Its data is `Layout.as_json()`, from sites/roofs/layout.py.

import { html } from "../dom.js";
import { label } from "../site-map.js";

const GATE_NAMES_FROM_ZOOM = 16;
const MIN_NAMED_ROOF_PX = 22;
const MAX_NAMES = 250;
const LETTER_PX = 6.6;
const LINE_PX = 14;

/** `site` is what `siteMap` returns. It gives back each roof's polygon and each gate's marker, by name. */
export function addLayout({ map, toLatLng }, layout) {
  const roofs = layout.roofs.map((roof) => {
    const rings = roof.polygons.map((part) => part.map((ring) => ring.map((corner) => toLatLng(...corner))));
    const shape = L.polygon(rings, { className: "roof" }).bindTooltip(html("span", {}, describe(roof)), { sticky: true });
    return { name: roof.name, at: toLatLng(...roof.centre), shape: shape.addTo(map) };
  });
  const gates = layout.gates.map((gate) => {
    const at = toLatLng(gate.east_ft, gate.north_ft);
    const shape = L.circleMarker(at, { radius: 3, className: "gate" }).bindTooltip(html("span", {}, gate.name));
    return { name: gate.name, at, shape: shape.addTo(map) };
  });
  if (layout.credit) {
    const credit = html("a", { href: "https://www.openstreetmap.org/copyright", rel: "noreferrer" }, layout.credit);
    L.control.attribution({ prefix: credit.outerHTML }).addTo(map);
  }

  const names = L.layerGroup().addTo(map);
  const spanPx = ({ shape }) => map.project(shape.getBounds().getNorthEast()).distanceTo(map.project(shape.getBounds().getSouthWest()));
  const isStandIn = ({ name }) => name.startsWith("Unnamed ");
  const byRank = [...roofs].sort((a, b) => isStandIn(a) - isStandIn(b) || spanPx(b) - spanPx(a));

  /** Names what is in view, the largest roofs first, and leaves out a name that would cover another. */
  function placeNames() {
    names.clearLayers();
    const [view, taken] = [map.getBounds(), []];
    function place({ name, at }, className, rise) {
      if (taken.length >= MAX_NAMES || !view.contains(at)) return;
      const [middle, half] = [map.project(at).subtract([0, rise]), [(name.length * LETTER_PX) / 2 + 2, LINE_PX / 2]];
      const box = L.bounds(middle.subtract(half), middle.add(half));
      if (taken.some((other) => other.overlaps(box))) return;
      taken.push(box);
      names.addLayer(label(at, name, className));
    }
    for (const roof of byRank) if (spanPx(roof) >= MIN_NAMED_ROOF_PX * (isStandIn(roof) ? 5 : 1)) place(roof, "roof-name", 0);
    if (map.getZoom() >= GATE_NAMES_FROM_ZOOM || !roofs.length) for (const gate of gates) place(gate, "gate-name", 9);
  }
  map.on("moveend", placeNames);
  placeNames();

  const byName = (features) => new Map(features.map(({ name, shape }) => [name, shape]));
  return { roofs: byName(roofs), gates: byName(gates) };
}

/** Points in feet that take in every roof and gate, for `siteMap`'s `show`. */
export const layoutPoints = ({ roofs, gates }) => [
  ...roofs.flatMap((roof) => roof.polygons.flatMap(([outer]) => outer)),
  ...gates.map((gate) => [gate.east_ft, gate.north_ft]),
];

function describe({ name, height_ft, height_is_estimate }) {
  if (height_ft === null) return `${name}, height not known`;
  return `${name}, ${Math.round(height_ft)} ft${height_is_estimate ? " by estimate" : ""}`;
}
