// The spectrum's range, pointer and keyboard. spectrum-drawing.js draws it.

import { decibels, html, svg } from "../dom.js";
import { drawSpectrum, megahertz } from "./spectrum-drawing.js";

const MHZ = 1e6;
const AERONAUTICAL = [117.975 * MHZ, 137 * MHZ];
const ENROUTE = [128.825 * MHZ, 132 * MHZ];
const BANDS = [
  ["Low VHF", [0, 87.5 * MHZ]],
  ["FM broadcast", [87.5 * MHZ, 108 * MHZ]],
  ["Navigation aids", [108 * MHZ, AERONAUTICAL[0] - 1]],
  ["Aeronautical", AERONAUTICAL],
  ["Enroute", ENROUTE],
  ["High VHF", [AERONAUTICAL[1] + 1, 225 * MHZ]],
  ["Military UHF", [225 * MHZ, 400 * MHZ]],
  ["Business UHF", [400 * MHZ + 1, Infinity]],
];
const LEAST_SPAN_HZ = 200_000;
const REACH_PX = 12;
const HINT = "Drag across the plot to zoom in. Point at a carrier or a product for its figures, and click to pick it.";

export function spectrumPlot(card, data, pickers) {
  const [plot, readout] = [card.querySelector("svg"), card.querySelector(".readout")];
  const bands = bandsOf(data.stations);
  const home = bands.find((band) => band.name === "Aeronautical") ?? bands[0];
  let range = home?.range ?? AERONAUTICAL;
  let pick = { station: null, finding: null, listed: [] };
  let cursor = null; // the station that the arrow keys have reached
  let drawn;

  function draw(newRange = range) {
    range = newRange;
    for (const band of bands) band.button.setAttribute("aria-pressed", band.range === range);
    drawn = drawSpectrum(plot, data, range, pick, cursor);
  }
  function zoom(factor) {
    const picked = data.stations.find((one) => one.name === (pick.finding?.victim ?? pick.station));
    const middle = (cursor ?? picked)?.hz ?? (range[0] + range[1]) / 2;
    const half = Math.min(1000 * MHZ, Math.max(LEAST_SPAN_HZ, (range[1] - range[0]) * factor)) / 2;
    draw([Math.max(0, middle - half), middle + half]);
  }

  const controls = card.querySelector(".switch");
  function addButton(text, attributes, action) {
    const button = html("button", { type: "button", ...attributes }, text);
    button.addEventListener("click", action);
    return controls.appendChild(button);
  }
  for (const band of bands) band.button = addButton(band.name, {}, () => draw(band.range));
  addButton("+", { "aria-label": "Zoom in" }, () => zoom(1 / 3));
  addButton("−", { "aria-label": "Zoom out" }, () => zoom(3));

  function place({ clientX, clientY }) {
    const box = plot.getBoundingClientRect();
    return [clientX - box.left, clientY - box.top];
  }
  function targetAt([x, y]) {
    const away = (target) => Math.hypot(target.x - x, Math.max(0, target.top - y, y - target.bottom));
    return drawn.targets.filter((target) => away(target) < REACH_PX).sort((a, b) => away(a) - away(b))[0];
  }

  let dragFrom = null;
  const brush = svg("rect", { class: "brush", y: 0, height: "100%" });
  plot.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    [dragFrom] = place(event);
    plot.setPointerCapture(event.pointerId);
  });
  plot.addEventListener("pointermove", (event) => {
    const at = place(event);
    const target = targetAt(at);
    readout.textContent = target ? describe(target) : HINT;
    plot.classList.toggle("pointing", Boolean(target));
    if (dragFrom === null) return;
    brush.setAttribute("x", Math.min(dragFrom, at[0]));
    brush.setAttribute("width", Math.abs(dragFrom - at[0]));
    plot.append(brush);
  });
  plot.addEventListener("pointerup", (event) => {
    const [from, at] = [dragFrom, place(event)];
    endDrag();
    if (from === null) return;
    if (Math.abs(from - at[0]) > REACH_PX) return draw(around([from, at[0]].map(drawn.toHz), 0));
    const target = targetAt(at);
    if (target) target.station ? pickers.station(target.station.name) : pickers.finding(target.finding.key);
  });
  plot.addEventListener("pointercancel", endDrag);
  function endDrag() {
    dragFrom = null;
    brush.remove();
  }

  plot.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && cursor) return pickers.station(cursor.name);
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const { stations } = data;
    const from = cursor ?? stations.find((one) => one.name === pick.station);
    cursor = from ? (stations[stations.indexOf(from) + step] ?? from) : stations.find((one) => one.hz >= range[0]);
    if (!cursor) return;
    readout.textContent = describe({ station: cursor });
    draw(rangeHolding(cursor.hz));
  });
  plot.addEventListener("blur", () => cursor && ((cursor = null), draw()));
  addEventListener("resize", () => draw());
  readout.textContent = HINT;

  const holds = ([low, high], hz) => hz >= low && hz <= high;
  const rangeHolding = (hz) => [range, ...bands.map((band) => band.range)].find((one) => holds(one, hz));

  function show(next) {
    const before = pick;
    pick = next;
    const hzOf = (name) => data.stations.find((one) => one.name === name)?.hz;
    if (pick.finding) {
      const { key, hz, victim, sources } = pick.finding;
      return draw(key === before.finding?.key ? range : around([hz, hzOf(victim) ?? hz, ...sources.map(hzOf)], 0.25));
    }
    if (before.finding && home) range = home.range;
    draw(pick.station && pick.station !== before.station ? rangeHolding(hzOf(pick.station)) : range);
  }
  return { show };
}

/** The bands that hold a station, each trimmed to its stations. */
function bandsOf(stations) {
  const bands = [];
  for (const [name, [low, high]] of BANDS) {
    const inside = stations.map((station) => station.hz).filter((hz) => hz >= low - 8000 && hz <= high + 8000);
    if (!inside.length || (name === "Enroute" && inside.length === bands.at(-1).count)) continue;
    bands.push({ name, count: inside.length, range: around(inside, inside.length > 20 ? 0.015 : 0.12) });
  }
  return bands;
}

function around(frequenciesHz, margin) {
  const [low, high] = [Math.min(...frequenciesHz), Math.max(...frequenciesHz)];
  const half = Math.max(LEAST_SPAN_HZ, (high - low) * (1 + 2 * margin)) / 2;
  return [Math.max(0, (low + high) / 2 - half), (low + high) / 2 + half];
}

function describe({ station, finding }) {
  if (finding) {
    const level = `${decibels(finding.level_dbm)} dBm, ${finding.figure}${finding.accepted ? ", accepted" : ""}`;
    return `${finding.title} at ${finding.victim}: ${megahertz(finding.hz, 3)} MHz, ${level}.`;
  }
  const power = !station.transmits ? "receives only" : station.dbm === null ? "power not known" : `${decibels(station.dbm)} dBm`;
  return `${station.name}: ${[station.licensee, `${station.channel} MHz`, power].filter(Boolean).join(", ")}.`;
}
