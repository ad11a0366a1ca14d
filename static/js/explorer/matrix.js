// The isolation matrix of the whole airport, roof by roof. The server draws its close-up as a table.

import { decibels, html } from "../dom.js";

const UNKNOWN = 255;
const ZERO = 128; // the byte for an excess of 0 dB
const AMPLE_DB = 10;
const MARGIN = { left: 80, top: 18 };
const HEIGHT_PX = 440;
const LEAST_CONFLICT_PX = 3;
const REACH_PX = 3;
const ROOMY_PX = 12; // a row this high has room for its name and figures
// From enough to a conflict. Each is darker than the last, so they read without colour too.
const SHADES = ["#ffffff", "#f3eee2", "#e6c684", "#a8231a"];
const HINT = "Stations are in order of roof. Point at a cell for its figures, and click to pick its row.";

export function isolationMatrix(card, data, pickers) {
  if (!data.excess) return { show() {} }; // the close-up holds the whole airport
  const [whole, closeUp] = [card.querySelector("#matrix-whole"), card.querySelector("#close-up")];
  const [canvas, readout] = [whole.querySelector("canvas"), whole.querySelector(".readout")];
  const [excess, available] = [data.excess, data.available].map((text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0)));
  const size = data.names.length;
  const excessDb = (cell) => (excess[cell] === UNKNOWN ? -Infinity : excess[cell] - ZERO);
  const conflicts = new Set(data.conflicts);
  const gradeOf = (cell) => (conflicts.has(cell) ? 3 : excessDb(cell) >= -data.near_db ? 2 : excessDb(cell) >= -AMPLE_DB ? 1 : 0);
  const hint = [
    HINT,
    data.left_out && `The ${data.left_out} stations with fewest conflicts are left out.`,
    data.broadcasters_left_out && "Broadcasters in no conflict are left out.",
  ].filter(Boolean).join(" ");
  let picked = [];
  let [cellWidth, cellHeight] = [1, 1];

  function draw() {
    const width = whole.clientWidth;
    if (!width) return;
    const height = Math.min(HEIGHT_PX, width);
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    [cellWidth, cellHeight] = [(width - MARGIN.left - 2) / size, (height - MARGIN.top - 2) / size];
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(MARGIN.left, MARGIN.top);
    drawCells(pen);
    pen.font = `11px ${getComputedStyle(canvas).fontFamily}`;
    if (cellHeight >= ROOMY_PX) drawFigures(pen);
    drawFrame(pen);
  }

  function drawCells(pen) {
    const grades = Uint8Array.from(excess, (_, cell) => gradeOf(cell));
    for (const grade of [1, 2, 3]) {
      const least = grade === 3 ? LEAST_CONFLICT_PX : 0;
      const [width, height] = [Math.max(cellWidth, least), Math.max(cellHeight, least)];
      const snap = (px) => Math.round(px * devicePixelRatio) / devicePixelRatio;
      pen.fillStyle = SHADES[grade];
      grades.forEach((found, cell) => {
        if (found !== grade) return;
        const x = ((cell % size) + 0.5) * cellWidth - width / 2;
        const y = (Math.floor(cell / size) + 0.5) * cellHeight - height / 2;
        pen.fillRect(snap(x), snap(y), snap(x + width) - snap(x), snap(y + height) - snap(y));
      });
    }
  }

  function drawFigures(pen) {
    [pen.textAlign, pen.textBaseline, pen.strokeStyle] = ["center", "middle", "#fff"];
    excess.forEach((_, cell) => {
      const [x, y] = [(cell % size) * cellWidth, Math.floor(cell / size) * cellHeight];
      pen.strokeRect(x, y, cellWidth, cellHeight);
      pen.fillStyle = gradeOf(cell) === 3 ? "#fff" : "#1b2733";
      const figure = excess[cell] === UNKNOWN ? "–" : gradeOf(cell) ? decibels(excessDb(cell)).replace(".0", "") : "";
      pen.fillText(figure, x + cellWidth / 2, y + cellHeight / 2);
    });
  }

  function drawFrame(pen) {
    const [width, height] = [size * cellWidth, size * cellHeight];
    [pen.textAlign, pen.textBaseline] = ["left", "alphabetic"];
    [pen.strokeStyle, pen.fillStyle] = ["#8593a1", "#53616f"];
    pen.strokeRect(0, 0, width, height);
    pen.fillText("To receivers, in the same order →", 0, -6);
    [pen.textAlign, pen.textBaseline] = ["right", "middle"];
    pen.fillText("From ↓", -6, -10);
    const byStation = cellHeight >= ROOMY_PX;
    let lowest = -Infinity;
    (byStation ? data.names.map((_, row) => row) : data.roof_starts).forEach((start, place, starts) => {
      const count = (starts[place + 1] ?? size) - start;
      const y = (start + count / 2) * cellHeight;
      if (count > 1) pen.strokeRect(start * cellWidth, start * cellHeight, count * cellWidth, count * cellHeight);
      if (y - lowest < ROOMY_PX - 1) return;
      lowest = y;
      pen.fillText(fitted(pen, data.names[start], count > 1 ? ` +${count - 1}` : ""), -6, Math.max(6, Math.min(y, height - 5)));
    });
    [pen.strokeStyle, pen.lineWidth] = ["#1d5c96", 1];
    for (const place of picked) {
      pen.strokeRect(0, place * cellHeight - 1, width, cellHeight + 2);
      pen.strokeRect(place * cellWidth - 1, 0, cellWidth + 2, height);
    }
  }

  /** Cells can be smaller than the pointer, so it takes the worst one near it. */
  function cellAt({ offsetX, offsetY }) {
    const near = (px, step) => {
      const reach = Math.max(0, REACH_PX - step / 2);
      const [first, last] = [Math.floor((px - reach) / step), Math.floor((px + reach) / step)];
      return Array.from({ length: last - first + 1 }, (_, at) => first + at).filter((at) => at >= 0 && at < size);
    };
    const columns = near(offsetX - MARGIN.left, cellWidth);
    const cells = near(offsetY - MARGIN.top, cellHeight).flatMap((row) => columns.map((column) => row * size + column));
    return cells.filter((cell) => excess[cell] !== UNKNOWN).sort((a, b) => excessDb(b) - excessDb(a))[0];
  }

  function describe(cell) {
    if (cell === undefined) return hint;
    const path = `From ${data.names[Math.floor(cell / size)]} to ${data.names[cell % size]}`;
    const gap = `${Math.abs(excessDb(cell)) || "under 1"} dB ${conflicts.has(cell) ? "over" : "to spare"}`;
    return `${path}: has ${available[cell]} dB of isolation, ${gap}.`;
  }

  const buttons = card.querySelectorAll(".switch button");
  function switchTo(view) {
    [whole.hidden, closeUp.hidden] = [view !== "whole", view === "whole"];
    for (const button of buttons) button.setAttribute("aria-pressed", button.dataset.view === view);
    draw();
  }
  for (const button of buttons) button.addEventListener("click", () => switchTo(button.dataset.view));
  card.querySelector(".switch").hidden = false;

  const words = ["More to spare", `Up to ${AMPLE_DB} dB to spare`, `Up to ${data.near_db}`, "Over: a conflict"];
  for (const grade of [0, 1, 2, 3]) {
    const key = html("i", { class: "key swatch" });
    key.style.background = SHADES[grade];
    whole.querySelector(".legend").append(html("li", {}, key, words[grade]));
  }
  readout.textContent = hint;
  canvas.addEventListener("pointermove", (event) => (readout.textContent = describe(cellAt(event))));
  canvas.addEventListener("pointerleave", () => (readout.textContent = hint));
  canvas.addEventListener("click", (event) => {
    const cell = cellAt(event);
    if (cell !== undefined) pickers.station(data.names[Math.floor(cell / size)]);
  });
  addEventListener("resize", draw);

  let shown = null;
  function show({ station, finding }) {
    if (shown === (shown = finding?.key ?? station ?? "")) return;
    const names = finding ? [finding.victim, ...finding.sources] : [station];
    picked = names.map((name) => data.names.indexOf(name)).filter((place) => place >= 0);
    switchTo(shown ? "close" : card.dataset.opensWith);
  }
  return { show };
}

function fitted(pen, name, suffix) {
  let text = name;
  for (let keep = name.length; keep > 1 && pen.measureText(text + suffix).width > MARGIN.left - 8; keep--) {
    text = `${name.slice(0, keep - 1)}…`;
  }
  return text + suffix;
}
