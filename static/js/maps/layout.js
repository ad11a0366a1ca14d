// Draws roofs and gates, and names them where there is room. Its data is `Layout.as_json()`, from sites/roofs/layout.py.

import { html } from "../dom.js";
import { isOn } from "./places.js";

const GATE_NAMES_FROM_ZOOM = 15;
const MIN_NAMED_ROOF_PX = 14;
const MAX_NAMES = 250;
const [LETTER_PX, LINE_PX] = [6.6, 14];
const TRIED_SHARES = [0.5, 0.35, 0.65, 0.2, 0.8];

export function label(at, text, className) {
  const icon = L.divIcon({ className: `map-label ${className}`, html: html("span", {}, text), iconSize: [0, 0] });
  return L.marker(at, { icon, interactive: false, keyboard: false, zIndexOffset: -1000 });
}

/** Gives back each roof's polygon by name, and `placeNames(taken)`, which keeps clear of those boxes of pixels. */
export function addLayout({ map, toLatLng, toFeet }, layout, onClick) {
  const drawn = L.layerGroup().addTo(map);
  function add(shape, id, words) {
    shape.bindTooltip(html("span", {}, words), { sticky: true }).addTo(drawn);
    if (onClick) shape.on("click", (event) => onClick(id, event));
    shape.getElement()?.setAttribute("tabindex", "-1"); // a tooltip would make each one a tab stop
    return shape;
  }
  const withGates = new Set(layout.gates.map((gate) => gate.roof_id));
  const roofs = layout.roofs.map((roof) => {
    const rings = roof.polygons.map((part) => part.map((ring) => ring.map((corner) => toLatLng(...corner))));
    const shape = add(L.polygon(rings, { className: "roof", pane: "roofs" }), roof.id, describe(roof));
    const span = shape.getBounds().getNorthEast().distanceTo(shape.getBounds().getSouthWest());
    return { ...roof, shape, span, isStandIn: roof.name.startsWith("Unnamed "), hasGates: withGates.has(roof.id) };
  });
  const gates = layout.gates.map(({ id, name, east_ft, north_ft }) => {
    const shape = L.circleMarker(toLatLng(east_ft, north_ft), { radius: 3, className: "gate", pane: "gates" });
    return { name, shape: add(shape, id, `Gate ${name}`) };
  });
  const byRank = [...roofs].sort((a, b) => a.isStandIn - b.isStandIn || b.hasGates - a.hasGates || b.span - a.span);
  const names = L.layerGroup().addTo(drawn);
  const pixel = (at) => map.latLngToContainerPoint(at);

  /** Its middle, then other points of it that are in view, then just above and below it. */
  function* spotsOn(roof, { min, max }, view) {
    yield pixel(toLatLng(...roof.centre));
    const between = (axis, share) => (1 - share) * Math.max(min[axis], 0) + share * Math.min(max[axis], view.max[axis]);
    for (const down of TRIED_SHARES) {
      for (const across of TRIED_SHARES) {
        const spot = L.point(between("x", across), between("y", down));
        if (isOn(roof, Object.values(toFeet(map.containerPointToLatLng(spot))))) yield spot;
      }
    }
    yield* [max.y + LINE_PX, min.y - LINE_PX].map((y) => L.point((min.x + max.x) / 2, y));
  }

  function placeNames(taken) {
    names.clearLayers();
    const [view, zoom, most] = [L.bounds([0, 0], map.getSize()), map.getZoom(), taken.length + MAX_NAMES];
    function place(name, spots, className, dots = []) {
      if (taken.length >= most) return;
      const half = [(name.length * LETTER_PX) / 2 + 2, LINE_PX / 2];
      for (const spot of spots) {
        const box = L.bounds(spot.subtract(half), spot.add(half));
        if (!view.contains(box) || [taken, dots].some((boxes) => boxes.some((other) => other.overlaps(box)))) continue;
        taken.push(box);
        return names.addLayer(label(map.containerPointToLatLng(spot), name, className));
      }
    }
    for (const roof of byRank) {
      const box = L.bounds(pixel(roof.shape.getBounds().getNorthWest()), pixel(roof.shape.getBounds().getSouthEast()));
      const isLarge = box.min.distanceTo(box.max) >= MIN_NAMED_ROOF_PX * (roof.isStandIn ? 10 : 1);
      if (isLarge && view.intersects(box)) place(roof.name, spotsOn(roof, box, view), "roof-name");
    }
    for (const { shape } of gates) shape.setRadius(zoom >= 16 ? 3 : zoom >= 14 ? 2 : 1.2);
    if (zoom < GATE_NAMES_FROM_ZOOM && roofs.length) return;
    const inView = gates.map(({ name, shape }) => ({ name, at: pixel(shape.getLatLng()) })).filter(({ at }) => view.contains(at));
    const dots = inView.map(({ at }) => L.bounds(at.subtract([1, 1]), at.add([1, 1])));
    for (const { name, at } of inView) {
      const aside = (name.length * LETTER_PX) / 2 + 7;
      place(name, [[0, -11], [0, 11], [aside, 0], [-aside, 0]].map((step) => at.add(step)), "gate-name", dots);
    }
  }
  return { roofs: new Map(roofs.map(({ name, shape }) => [name, shape])), placeNames, remove: () => drawn.remove() };
}

/** Points in feet that take in these roofs and gates. */
export const layoutPoints = ({ roofs, gates }) => [
  ...roofs.flatMap((roof) => roof.polygons.flatMap(([outer]) => outer)),
  ...gates.map((gate) => [gate.east_ft, gate.north_ft]),
];

/** The gates and their roofs, or every roof where there is no gate. */
export function terminalPoints({ roofs, gates }) {
  const withGates = new Set(gates.map((gate) => gate.roof_id));
  return layoutPoints({ gates, roofs: gates.length ? roofs.filter((roof) => withGates.has(roof.id)) : roofs });
}

function describe({ name, height_ft, height_is_estimate }) {
  if (height_ft === undefined) return name;
  if (height_ft === null) return `${name}, height not known`;
  return `${name}, ${Math.round(height_ft)} ft${height_is_estimate ? " by estimate" : ""}`;
}
