// The drawing page: draw roofs, add gates, and drag their corners and spots.

import { html, readJson } from "../dom.js";
import { onPick, siteMap } from "../site-map.js";
import { draftOf, outlineOf, partsOf } from "./draft.js";

const MAX_HANDLES = 400;
const LEAST_SPLIT_EDGE_PX = 44;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const byId = (id) => document.getElementById(id);
const [form, list, name, height] = ["drawing", "chosen", "name", "height"].map(byId);
const site = siteMap(byId("map"), readJson("map-data"));
const { map } = site;
const draft = draftOf(readJson("features"));
const handles = L.layerGroup().addTo(map);
const trace = L.polygon([], { className: "trace", interactive: false }).addTo(map);
let tool = null; // "roof" or "gate", while one is being added
let traced = []; // the corners of the roof that is being drawn
let chosen = new URLSearchParams(location.search).get("feature");
let chosenCorner = null; // [part, ring, place]
let isSaved = false;

const pairOf = (at) => [at.wrap().lng, at.lat].map((degrees) => Number(degrees.toFixed(7)));
const latLngOf = ([lng, lat]) => L.latLng(lat, lng);
const feetOf = (pair) => Object.values(site.toFeet(latLngOf(pair)));
const titleOf = ({ noun, values }) => values.name || `New ${noun}`;
const spotOf = ({ values }) => [values.longitude, values.latitude];
const ofNoun = (noun) => draft.all().filter((one) => one.noun === noun);

function layoutOf() {
  const roofs = ofNoun("roof").map((one) => {
    const polygons = outlineOf(partsOf(one.values.outline)).coordinates.map((rings) => rings.map((ring) => ring.map(feetOf)));
    const { x, y } = L.bounds(polygons[0][0]).getCenter();
    return { id: one.key, name: titleOf(one), polygons, centre: [x, y] };
  });
  return { roofs, gates: ofNoun("gate").map((one) => ({ id: one.key, name: titleOf(one), ...site.toFeet(latLngOf(spotOf(one))) })) };
}

/** Brings the whole page up to date with the draft. */
function show() {
  const feature = draft.get(chosen);
  site.setLayout(layoutOf(), (key, event) => {
    if (tool) return;
    L.DomEvent.stopPropagation(event);
    choose(key);
  });
  const option = (one) => html("option", { value: one.key }, titleOf(one));
  const inOrder = (noun) => ofNoun(noun).sort((a, b) => titleOf(a).localeCompare(titleOf(b), "en", { numeric: true }));
  const groups = [["Roofs", "roof"], ["Gates", "gate"]].map(([label, noun]) => html("optgroup", { label }, ...inOrder(noun).map(option)));
  list.replaceChildren(html("option", { value: "" }, "Choose, or click one"), ...groups);
  list.value = feature?.key ?? "";
  byId("details").hidden = !feature;
  if (feature) {
    for (const [input, value] of [[name, feature.values.name], [height, String(feature.values.height_ft ?? "")]]) if (input.value !== value) input.value = value;
    byId("height-field").hidden = feature.noun !== "roof";
    byId("delete").textContent = `Delete the ${feature.noun}`;
  }
  for (const noun of ["roof", "gate"]) byId(`add-${noun}`).setAttribute("aria-pressed", String(tool === noun));
  byId("finish").hidden = traced.length < 3;
  byId("undo").disabled = !traced.length && !draft.canUndo();
  const changes = draft.changes();
  form.elements.changes.value = JSON.stringify(changes);
  byId("unsaved").textContent = changes.length ? `Not saved yet: ${changes.length} added, changed or deleted.` : "No changes yet.";
  byId("drawing-help").textContent = helpFor(feature);
  showHandles();
}

function helpFor(feature) {
  if (tool === "roof") return "Click each corner in turn. To finish, click the first one again.";
  if (tool === "gate") return "Click each gate's spot, and name it. The next name counts on from the last.";
  if (feature?.noun === "roof") return "Drag a corner to move it, or a + to add one. Click a corner to choose it for deleting.";
  return feature ? "Drag the gate to move it." : "Click a roof or a gate to change it.";
}

function showHandles() {
  const feature = draft.get(chosen);
  const focused = document.activeElement?.dataset.handle;
  handles.clearLayers();
  byId("delete-corner").hidden = !chosenCorner;
  trace.setLatLngs(traced.map(latLngOf));
  if (tool === "roof") {
    traced.forEach((pair, place) => addHandle(latLngOf(pair), `Corner ${place + 1}`, "", { onClick: () => place === 0 && finishRoof(), onMove: (at) => (traced[place] = pairOf(at)) }));
  } else if (feature?.noun === "gate") {
    addHandle(latLngOf(spotOf(feature)), `Gate ${titleOf(feature)}`, "round", { onMove: (at, kind) => draft.change(chosen, positionOf(at), kind) });
  } else if (feature) {
    const parts = partsOf(feature.values.outline);
    trace.setLatLngs(parts.map((rings) => rings.map((ring) => ring.map(latLngOf))));
    let count = 0;
    parts.forEach((rings, part) => rings.forEach((corners, ring) => corners.forEach((_, place) => addCorner(parts, [part, ring, place], ++count))));
  }
  if (focused) byId("map").querySelector(`[data-handle="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}

function addCorner(parts, corner, number) {
  const [part, ring, place] = corner;
  const corners = parts[part][ring];
  const [here, next] = [place, (place + 1) % corners.length].map((one) => latLngOf(corners[one]));
  /** The parts with this ring's corners spliced. */
  const spliced = (...how) => parts.with(part, parts[part].with(ring, corners.toSpliced(...how)));
  const handlers = (start, removed) => ({
    onDrag: (at) => trace.setLatLngs(spliced(start, removed, pairOf(at)).map((rings) => rings.map((one) => one.map(latLngOf)))),
    onMove(at, kind) {
      draft.change(chosen, { outline: outlineOf(spliced(start, removed, pairOf(at))) }, removed ? kind : null);
      chosenCorner = [part, ring, start];
    },
  });
  const onClick = () => (chosenCorner = corner);
  addHandle(here, `Corner ${number}`, String(corner) === String(chosenCorner) ? "chosen" : "", { ...handlers(place, 1), onClick, onDelete: () => deleteCorner(corner) });
  if (map.project(here).distanceTo(map.project(next)) < LEAST_SPLIT_EDGE_PX) return;
  const [middle, split] = [L.latLngBounds(here, next).getCenter(), handlers(place + 1, 0)];
  addHandle(middle, `Add a corner after corner ${number}`, "split", { ...split, onClick: () => split.onMove(middle) });
}

/** A grip for the pointer and the keyboard: arrow keys move it, Enter clicks it, and Delete deletes it. */
function addHandle(at, title, className, { onMove, onDrag, onClick, onDelete }) {
  if (!map.getBounds().contains(at) || handles.getLayers().length >= MAX_HANDLES) return;
  const icon = L.divIcon({ className: `drawing-handle ${className}`, iconSize: [26, 26] });
  const marker = L.marker(at, { icon, title, draggable: true, autoPanOnFocus: false, zIndexOffset: 2000 }).addTo(handles);
  const then = (act) => () => {
    act?.();
    show();
  };
  marker.getElement().dataset.handle = marker.getElement().ariaLabel = title;
  marker.on("drag", () => onDrag?.(marker.getLatLng()));
  marker.on("dragend", then(() => onMove(marker.getLatLng())));
  marker.on("click", then(onClick));
  marker.getElement().addEventListener("keydown", (event) => {
    const nudge = () => onMove(map.unproject(map.project(at).add(L.point(ARROWS[event.key]).multiplyBy(event.shiftKey ? 10 : 2))), `${chosen} ${title}`);
    const act = event.key in ARROWS ? nudge : { Enter: onClick, Delete: onDelete, Backspace: onDelete }[event.key];
    if (!act) return;
    L.DomEvent.stop(event);
    then(act)();
  });
}

const positionOf = (at) => ({ latitude: pairOf(at)[1], longitude: pairOf(at)[0] });

/** A hole or a second part goes with its third corner. The roof itself keeps three. */
function deleteCorner([part, ring, place]) {
  const parts = partsOf(draft.get(chosen).values.outline);
  if (parts[part][ring].length > 3) parts[part][ring].splice(place, 1);
  else if (ring > 0) parts[part].splice(ring, 1);
  else if (parts.length > 1) parts.splice(part, 1);
  else return refuse("A roof needs at least three corners.");
  draft.change(chosen, { outline: outlineOf(parts) });
  chosenCorner = null;
}

function choose(key, { zoom = false } = {}) {
  [chosen, chosenCorner] = [key, null];
  const feature = draft.get(key);
  if (zoom && feature) site.show((feature.noun === "roof" ? partsOf(feature.values.outline).flat(2) : [spotOf(feature)]).map(feetOf), { spanFt: 300 });
  show();
}

function askName() {
  if (!matchMedia("(pointer: fine)").matches) return; // on a phone the keyboard would cover the map
  name.focus({ preventScroll: true });
  name.select();
}

function finishRoof() {
  if (traced.length < 3) return;
  const key = draft.add("roof", { name: "", height_ft: "", outline: outlineOf([[traced]]) });
  [tool, traced] = [null, []];
  choose(key);
  askName();
}

function addGate(at) {
  const last = draft.get(chosen)?.noun === "gate" ? draft.get(chosen).values.name : "";
  const next = last.replace(/\d+$/, (number) => String(Number(number) + 1).padStart(number.length, "0"));
  const isFree = !ofNoun("gate").some((one) => one.values.name === next);
  choose(draft.add("gate", { name: isFree ? next : "", ...positionOf(at) }));
  askName();
}

function undo() {
  traced.length ? traced.pop() : draft.undo();
  chosenCorner = null;
}

const refuse = (words) => byId("refusal").replaceChildren(html("p", { class: "note bad" }, words));

function on(id, type, act) {
  byId(id).addEventListener(type, () => {
    act();
    show();
  });
}

onPick(map, (at) => {
  if (tool === "gate") return addGate(at);
  if (tool === "roof") traced.push(pairOf(at));
  choose(null);
});
map.doubleClickZoom.disable();
map.on("moveend", showHandles);
for (const noun of ["roof", "gate"]) on(`add-${noun}`, "click", () => ([tool, traced, chosen, chosenCorner] = [tool === noun ? null : noun, [], null, null]));
on("finish", "click", finishRoof);
on("undo", "click", undo);
on("chosen", "change", () => {
  [tool, traced] = [null, []];
  choose(list.value, { zoom: true });
});
on("name", "input", () => draft.change(chosen, { name: name.value }, `${chosen} name`));
on("height", "input", () => draft.change(chosen, { height_ft: height.value }, `${chosen} height`));
on("delete-corner", "click", () => deleteCorner(chosenCorner));
on("delete", "click", () => {
  draft.remove(chosen);
  chosenCorner = null;
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || event.target.matches("input")) return;
  undo();
  show();
});

form.addEventListener("htmx:confirm", (event) => {
  if (!traced.length) return;
  event.preventDefault();
  refuse("Finish the roof that you are drawing, or undo it, before you save.");
});
form.addEventListener("htmx:beforeOnLoad", ({ detail }) => (isSaved = Boolean(detail.xhr.getResponseHeader("HX-Redirect"))));
form.addEventListener("htmx:afterSwap", () => {
  const { key, version } = byId("refusal").firstElementChild?.dataset ?? {};
  if (version) draft.seen(key, Number(version));
  tool = null;
  choose(key || chosen, { zoom: Boolean(key) });
});
for (const failure of ["htmx:responseError", "htmx:sendError"]) form.addEventListener(failure, () => refuse("The save was not confirmed, and your drawing is kept. Try again."));
addEventListener("beforeunload", (event) => !isSaved && (traced.length || draft.changes().length) && event.preventDefault());
choose(chosen, { zoom: true });
