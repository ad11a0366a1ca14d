// Carriers above the frequency axis, and under it the products by their excess over each receiver's own limit.

import { svg } from "../dom.js";

const [LEFT, RIGHT] = [44, 8];
const CARRIERS = { top: 34, bottom: 96 };
const PRODUCTS = { top: 140, bottom: 292 };
const CHARACTER_PX = 6.6;
const MOST_NAMED = 24;

export const megahertz = (hz, places) => (hz / 1e6).toFixed(places);
const whole = (value) => String(value).replace("-", "−");
const scale = ([low, high], [from, to]) => (value) => from + ((value - low) / (high - low)) * (to - from);
const text = (x, y, className, words) => svg("text", { x, y, class: className }, words);
const line = (x1, y1, x2, y2, className) => svg("line", { x1, y1, x2, y2, class: className });

/** Returns what can be pointed at, and the way from a pixel back to a frequency. */
export function drawSpectrum(plot, data, range, pick, cursor) {
  const right = plot.clientWidth - RIGHT;
  const frame = { right, range, x: scale(range, [LEFT, right]), inView: ({ hz }) => hz >= range[0] && hz <= range[1] };
  const named = pick.finding ? [pick.finding.victim, ...pick.finding.sources] : [pick.station];
  const picked = new Set([...named, cursor?.name].filter(Boolean));
  const [above, below] = [carriers(frame, data.stations, picked), products(frame, data, pick)];
  plot.classList.toggle("has-pick", Boolean(pick.finding || pick.station));
  plot.replaceChildren(...axis(frame, data.protected_hz), ...above.nodes, ...below.nodes);
  return { targets: [...above.targets, ...below.targets], toHz: scale([LEFT, right], range) };
}

function ticks([low, high], most) {
  const rough = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((one) => one >= rough);
  const first = Math.ceil(low / step);
  return { step, values: Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step) };
}

function axis({ x, right, range, inView }, protectedHz) {
  const { step, values } = ticks(range, (right - LEFT) / 56);
  const places = Math.max(0, -Math.floor(Math.log10(step / 1e6)));
  const nodes = [line(LEFT, CARRIERS.bottom, right, CARRIERS.bottom, "axis"), text(0, CARRIERS.bottom + 21, "title", "MHz")];
  for (const hz of values.filter((one) => x(one) > LEFT + 8 && x(one) < right - 12)) {
    nodes.push(line(x(hz), PRODUCTS.top, x(hz), PRODUCTS.bottom, "grid"));
    nodes.push(line(x(hz), CARRIERS.bottom, x(hz), CARRIERS.bottom + 4, "axis"));
    nodes.push(text(x(hz), CARRIERS.bottom + 21, "middle", megahertz(hz, places)));
  }
  let labelled = -Infinity;
  for (const hz of protectedHz.filter((one) => inView({ hz: one }))) {
    nodes.push(line(x(hz), PRODUCTS.top, x(hz), PRODUCTS.bottom + 4, "protected"));
    if (x(hz) - labelled > 84) nodes.push(text((labelled = x(hz)), PRODUCTS.bottom + 15, "middle", `${megahertz(hz, 1)} protected`));
  }
  return nodes;
}

function carriers({ x, right, inView }, stations, picked) {
  const shown = stations.filter(inView);
  const strongest = Math.max(45, ...shown.map((station) => station.dbm ?? 0));
  const y = scale([20, strongest], [CARRIERS.bottom, CARRIERS.top]);
  const nodes = [text(0, 11, "title", "Carriers, dBm")];
  for (const dbm of ticks([25, strongest], 2).values) {
    nodes.push(line(LEFT, y(dbm), right, y(dbm), "grid"), text(LEFT - 6, y(dbm) + 4, "end", `+${dbm}`));
  }
  const targets = shown.map((station) => {
    const top = Math.min(CARRIERS.bottom - 8, station.dbm === null ? CARRIERS.bottom - 18 : y(station.dbm));
    return { station, x: x(station.hz), top: station.transmits ? top : CARRIERS.bottom - 8, bottom: CARRIERS.bottom };
  });
  const isPicked = (target) => picked.has(target.station.name);
  const inOrder = [...targets.filter((target) => !isPicked(target)), ...targets.filter(isPicked)];
  for (const target of inOrder) {
    const { station, top, bottom } = target;
    const className = `carrier ${isPicked(target) ? "picked" : ""} ${station.transmits && station.dbm === null ? "unknown" : ""}`;
    const shape = station.transmits ? `M${target.x} ${bottom}V${top}` : `M${target.x} ${bottom}l-4.5 -8h9z`;
    nodes.push(svg("path", { d: shape, class: className }));
  }
  const toName = inOrder.reverse().filter((target) => isPicked(target) || targets.length <= MOST_NAMED);
  return { nodes: [...nodes, ...names(toName, isPicked, right)], targets };
}

/** Over their carriers, leaving out those that would collide. A picked one moves down beside its carrier instead. */
function names(targets, isPicked, right) {
  const taken = [];
  return targets.flatMap((target) => {
    const { name } = target.station;
    const half = (name.length * CHARACTER_PX) / 2 + 3;
    const middle = Math.max(LEFT + half, Math.min(right - half, target.x));
    const rows = (isPicked(target) ? [0, 1, 2, 3] : [0]).map((row) => CARRIERS.top - 6 + 14 * row);
    const y = rows.find((row) => taken.every((other) => other.y !== row || Math.abs(other.middle - middle) > other.half + half));
    if (y === undefined) return [];
    taken.push({ y, middle, half });
    return [text(middle, y, `middle name ${isPicked(target) ? "picked" : ""}`, name)];
  });
}

function products({ x, right, inView }, data, pick) {
  const rated = (finding) => finding.excess_db !== null && inView(finding);
  const picked = (pick.finding ? [pick.finding] : pick.station ? pick.listed.filter((one) => one.product) : []).filter(rated);
  const shown = [...data.products.filter((one) => rated(one) && picked.every(({ key }) => key !== one.key)), ...picked];
  const excesses = [0, ...shown.map((one) => one.excess_db)];
  const span = [Math.min(...excesses) - 7, Math.max(...excesses) + 9];
  const y = scale(span, [PRODUCTS.bottom, PRODUCTS.top]);

  const nodes = [text(0, PRODUCTS.top - 4, "title", "Products, dB over each receiver's own limit")];
  for (const db of ticks([span[0], span[1] - 2], 5).values) {
    nodes.push(line(LEFT, y(db), right, y(db), "grid"), text(LEFT - 6, y(db) + 4, "end", db ? whole(db) : "Limit"));
  }
  nodes.push(line(LEFT, y(0), right, y(0), "threshold"));
  const targets = shown.map((finding) => ({ finding, x: x(finding.hz), top: y(finding.excess_db), bottom: y(finding.excess_db) }));
  const radius = targets.length > (right - LEFT) / 8 ? 2 : 3;
  for (const target of targets) nodes.push(mark(target, y(0), radius, picked.includes(target.finding)));
  if (pick.finding && picked.length) nodes.push(callout(targets.at(-1), right));
  if (!shown.length) nodes.push(text((LEFT + right) / 2, PRODUCTS.top + 28, "middle name", "The study has no product with a level here."));
  return { nodes, targets };
}

function mark({ finding, x, top }, limitY, radius, isPicked) {
  const size = isPicked ? 4 : radius;
  const head = finding.conflict
    ? svg("rect", { x: x - size, y: top - size, width: 2 * size, height: 2 * size })
    : svg("circle", { cx: x, cy: top, r: size });
  const className = `product ${finding.accepted ? "accepted" : finding.conflict ? "bad" : "warn"} ${isPicked ? "picked" : ""}`;
  return svg("g", { class: className }, line(x, limitY, x, top, "stem"), head);
}

function callout({ finding, x, top }, right) {
  const [side, gap] = x > (LEFT + right) / 2 ? ["end", -12] : ["", 12];
  return text(x + gap, top + 4, `name picked ${side}`, finding.figure);
}
