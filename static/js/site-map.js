// The base map of an airport: runways, roofs, gates, antennas and a scale. It needs no tile server.
// Its data comes from analysis/studies/display/site_map.py, and Leaflet from templates/analysis/dashboards/map_head.html.

import { html } from "./dom.js";
import { localPlane } from "./local-plane.js";
import { addLayout, label, layoutPoints, terminalPoints } from "./maps/layout.js";
import { addUnderlays } from "./maps/underlays.js";
import { placeNames } from "./maps/mast-names.js";

export { label };

const METRES_PER_FOOT = 0.3048;
const SPACING_FT = 60;
const ONE_MAST_FT = 6; // antennas this near in plan cannot be told apart by zooming
const NAMES_FROM_ZOOM = 17;
const MAX_ZOOM = 22;
const ON_THE_FIELD_FT = 3000; // a mast farther from all buildings, such as a broadcaster's, would shrink the first view
const NEAR_ORIGIN_FT = 3 * 5280; // likewise, where no building is on file
const PANES = { picture: 210, ground: 220, roofs: 230, heat: 240, gates: 250 }; // above the tiles, and under all else

/**
 * `options.onStation(name)` makes stations pickable, and `options.toneOf(names)` gives a mast's class, "bad" or "".
 * `options.rings: false` leaves the rings off the pin.
 */
export function siteMap(element, data, options = {}) {
  const plane = localPlane(data.origin);
  const toLatLng = (eastFt, northFt) => L.latLng(plane.toDegrees(eastFt, northFt));
  const map = L.map(element, {
    minZoom: 8,
    maxZoom: MAX_ZOOM,
    zoomSnap: 0.25,
    attributionControl: false,
    scrollWheelZoom: false,
    zoomAnimation: false, // Leaflet drops a change of view that comes while it animates
    fadeAnimation: false,
  });
  const masts = mastsOf(data.antennas);
  const everything = [...data.runways.flatMap((runway) => runway.ends), ...masts.map((mast) => mast.at), ...layoutPoints(data.layout)];
  const terminals = terminalPoints(data.layout);
  const built = terminals.length && L.bounds(layoutPoints(data.layout));
  const reach = [ON_THE_FIELD_FT, ON_THE_FIELD_FT];
  const onTheField = masts.map((mast) => mast.at).filter((at) => built && L.bounds(built.min.subtract(reach), built.max.add(reach)).contains(at));
  for (const [name, zIndex] of Object.entries(PANES)) map.createPane(name).style.zIndex = zIndex;
  let showAgain; // the last view that was asked for

  function show(points, { spanFt = 500, padding = 36 } = {}) {
    showAgain = () => show(points, { spanFt, padding });
    const bounds = L.latLngBounds(points.map((point) => toLatLng(...point)));
    bounds.extend(bounds.getCenter().toBounds(spanFt * METRES_PER_FOOT));
    map.fitBounds(bounds, { padding: [padding, padding], animate: false });
  }
  const showAll = () => show(everything.length ? everything : [[0, 0]], { spanFt: everything.length > 1 ? 500 : 8000 });
  const field = [...data.runways.flatMap((runway) => runway.ends), ...layoutPoints(data.layout), ...masts.map((mast) => mast.at).filter((at) => Math.hypot(...at) <= NEAR_ORIGIN_FT)];
  const showField = () => (field.length && field.length < everything.length ? show(field, { spanFt: field.length > 1 ? 500 : 8000 }) : showAll());
  const showBuildings = () => (terminals.length ? show([...terminals, ...onTheField], { padding: 24 }) : showField());

  function rings(eastFt, northFt, { named = true } = {}) {
    return [SPACING_FT, data.colocation_ft].flatMap((feet, place) => [
      L.circle(toLatLng(eastFt, northFt), {
        radius: feet * METRES_PER_FOOT,
        className: place ? "ring outer" : "ring",
        interactive: false,
      }),
      ...(named ? [label(toLatLng(eastFt, northFt + feet), `${feet} ft`, place ? "ring-name outer" : "ring-name")] : []),
    ]);
  }

  const pin = L.layerGroup().addTo(map);
  function setPin(eastFt, northFt) {
    pin.clearLayers();
    if (!Number.isFinite(eastFt) || !Number.isFinite(northFt)) return;
    const at = toLatLng(eastFt, northFt);
    const dot = L.circleMarker(at, { radius: 7, className: "pin", interactive: false });
    for (const layer of [...(options.rings === false ? [] : rings(eastFt, northFt)), dot]) pin.addLayer(layer);
    if (!map.getBounds().contains(at)) map.panTo(at, { animate: false });
  }

  const onSpot = (listener) => onPick(map, (at) => listener({ ...plane.toFeet(at), latitude: at.lat, longitude: at.wrap().lng }));

  showBuildings();
  addUnderlays(map, data);
  addControls(map, showAll);
  const view = { map, toLatLng, toFeet: plane.toFeet };
  let layout = addLayout(view, data.layout);
  const nameAll = () => layout.placeNames([...placeNames(map, masts), ...fixtureBoxes(element)]);
  for (const runway of data.runways) addRunway(map, runway, toLatLng);
  if (!data.runways.length && !terminals.length) label(toLatLng(0, 0), "+", "origin").addTo(map);
  for (const mast of masts) mast.marker = mastMarker(mast, toLatLng, options).addTo(map);

  function moved() {
    const zoom = map.getZoom();
    element.classList.toggle("close", zoom >= NAMES_FROM_ZOOM || masts.length <= 8);
    element.dataset.scale = zoom >= NAMES_FROM_ZOOM ? "roof" : zoom >= 16 ? "terminal" : "airport";
    nameAll();
  }
  map.on("moveend", moved);
  moved();

  /** Draws other roofs and gates in place of the airport's. `onClick(id, event)` hears of a click on one. */
  function setLayout(other, onClick) {
    layout.remove();
    layout = addLayout(view, other, onClick);
    nameAll();
  }

  /** Marks the masts of these stations. A mast that holds several then gives the name and height of those picked. */
  function highlight(names) {
    for (const mast of masts) {
      const picked = mast.antennas.flatMap(({ stations, height_ft, rough }) =>
        stations.filter(({ name }) => names.includes(name)).map(({ name }) => (mast.antennas.length > 1 && !rough ? `${name} at ${height_ft} ft` : name)),
      );
      mast.isPicked = picked.length > 0;
      mast.marker.setZIndexOffset(mast.isPicked ? 1000 : 0);
      mast.marker.getElement().classList.toggle("picked", mast.isPicked);
      mast.marker.getElement().querySelector(".mast-name").textContent = picked.join(", ") || nameOf(mast);
    }
    nameAll();
  }

  // The wheel scrolls the page until the map is chosen.
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  watchSize(element, map, () => showAgain());
  return { map, masts, toLatLng, toFeet: plane.toFeet, onPick: onSpot, setLayout, setPin, rings, highlight, show, showAll, showBuildings, roofs: layout.roofs };
}

/** Tells `listener` of the spot of each click on a Leaflet map, and of its centre when Enter is pressed. */
export function onPick(map, listener) {
  const element = map.getContainer();
  element.classList.add("picking");
  map.on("click", (event) => listener(event.latlng));
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target !== element) return;
    event.preventDefault();
    listener(map.getCenter());
  });
}

/** The boxes of pixels that the controls, the runways' names and the counts of conflicts take. */
function fixtureBoxes(element) {
  const corner = element.getBoundingClientRect();
  return [...element.querySelectorAll(".leaflet-control, .runway-name > span, .roof-count > span")].map((fixture) => {
    const { left, top, right, bottom } = fixture.getBoundingClientRect();
    return L.bounds([left - corner.left, top - corner.top], [right - corner.left, bottom - corner.top]);
  });
}

/** Antennas on one spot make a mast, listed from the top down. */
function mastsOf(antennas) {
  const masts = [];
  for (const antenna of [...antennas].sort((a, b) => b.height_ft - a.height_ft)) {
    const at = [antenna.east_ft, antenna.north_ft];
    let mast = masts.find((other) => Math.hypot(other.at[0] - at[0], other.at[1] - at[1]) < ONE_MAST_FT);
    if (!mast) masts.push((mast = { at, antennas: [], names: [], isPicked: false }));
    mast.antennas.push(antenna);
    mast.names.push(...antenna.stations.map((station) => station.name));
  }
  return masts;
}

const nameOf = ({ names }) => (names.length > 3 ? `${names[0]} and ${names.length - 1} more` : names.join(", "));

function mastMarker(mast, toLatLng, { onStation, toneOf }) {
  const several = mast.names.length > 1;
  const names = nameOf(mast);
  const content = html(
    "span",
    {},
    html("span", { class: "dot" }, several ? String(mast.names.length) : null),
    html("span", { class: "mast-name" }, names),
  );
  const isRough = mast.antennas.some((antenna) => antenna.rough);
  const className = `mast ${several ? "several" : ""} ${isRough ? "rough" : ""} ${toneOf?.(mast.names) ?? ""}`;
  const icon = L.divIcon({ className, html: content, iconSize: [18, 18] });
  // Hundreds of markers would be hundreds of tab stops, so pages give the keyboard a list of stations.
  const marker = L.marker(toLatLng(...mast.at), { icon, keyboard: false, riseOnHover: true, title: isRough ? `${names} (rough position)` : names });
  if (onStation && !several) return marker.on("click", () => onStation(mast.names[0]));
  return marker.bindPopup(() => mastCard(mast, onStation), { minWidth: 230, maxWidth: 230, maxHeight: 220 });
}

function mastCard(mast, onStation) {
  function line(station) {
    const name = html(onStation ? "button" : "strong", onStation ? { type: "button", class: "link" } : {}, station.name);
    if (onStation) name.addEventListener("click", () => onStation(station.name));
    const tag = [station.licensee, `${station.channel} MHz`].filter(Boolean).join(", ");
    return html("div", {}, name, html("div", { class: "muted" }, tag));
  }
  const rows = mast.antennas.flatMap((antenna) => [
    html("dt", {}, antenna.rough ? "Rough position" : `${antenna.height_ft} ft up`),
    html("dd", {}, ...antenna.stations.map(line)),
  ]);
  return html("dl", { class: "facts" }, ...rows);
}

function addRunway(map, runway, toLatLng) {
  const [[x1, y1], [x2, y2]] = runway.ends;
  const scale = (runway.width_ft || 150) / 2 / (Math.hypot(x2 - x1, y2 - y1) || 1);
  const [dx, dy] = [(y1 - y2) * scale, (x2 - x1) * scale];
  const corners = [toLatLng(x1 + dx, y1 + dy), toLatLng(x2 + dx, y2 + dy), toLatLng(x2 - dx, y2 - dy), toLatLng(x1 - dx, y1 - dy)];
  L.polygon(corners, { className: "runway", interactive: false }).addTo(map);
  runway.name.split("/").slice(0, 2).forEach((name, end) => label(toLatLng(...runway.ends[end]), name, "runway-name").addTo(map));
}

function addControls(map, showAll) {
  L.control.scale({ metric: false, maxWidth: 140 }).addTo(map);
  const whole = html("button", { type: "button", class: "map-button" }, "Whole airport");
  whole.addEventListener("click", showAll);
  L.DomEvent.disableClickPropagation(whole);
  const north = html("span", { class: "north", title: "North is up" }, "↑ N");
  for (const [position, node] of [["topright", north], ["bottomright", whole]]) {
    Object.assign(L.control({ position }), { onAdd: () => node }).addTo(map);
  }
}

/** A map that was made while hidden has no size to fit the airport to. */
function watchSize(element, map, showAgain) {
  let hidden = !element.clientWidth;
  new ResizeObserver(() => {
    if (!element.clientWidth) return;
    map.invalidateSize({ animate: false });
    if (hidden) showAgain();
    hidden = false;
  }).observe(element);
}
