// Places each mast's name on a free side of it, and hides the names that find none.

const SIDES = ["right", "left", "above", "below"];
const [GAP_PX, HEIGHT_PX, CHARACTER_PX, MOST_PX] = [11, 16, 7, 176];

/** Gives back the boxes of pixels that the masts and their names take. */
export function placeNames(map, masts) {
  const bounds = map.getBounds();
  const size = map.getSize();
  const shown = masts
    .filter((mast) => bounds.contains(mast.marker.getLatLng()))
    .map((mast) => ({ mast, at: map.latLngToContainerPoint(mast.marker.getLatLng()) }));
  const dots = shown.map(({ at }) => L.bounds(at.subtract([5, 5]), at.add([5, 5])));
  const names = [];
  const everyName = map.getContainer().classList.contains("close");
  for (const { mast, at } of shown.sort((a, b) => b.mast.isPicked - a.mast.isPicked)) {
    if (!everyName && !mast.isPicked) break;
    const element = mast.marker.getElement();
    const width = Math.min(MOST_PX, element.querySelector(".mast-name").textContent.length * CHARACTER_PX + 6);
    const freeOf = (boxes) => (side) => {
      const box = boxOn(side, at, width);
      return box.min.x >= 0 && box.max.x <= size.x && !boxes.some((other) => other.overlaps(box));
    };
    const side = SIDES.find(freeOf([...dots, ...names])) ?? (mast.isPicked ? (SIDES.find(freeOf(names)) ?? "right") : "none");
    element.dataset.side = side;
    if (side !== "none") names.push(boxOn(side, at, width));
  }
  return [...dots, ...names];
}

function boxOn(side, { x, y }, width) {
  const corner = {
    right: [x + GAP_PX, y - HEIGHT_PX / 2],
    left: [x - GAP_PX - width, y - HEIGHT_PX / 2],
    above: [x - width / 2, y - GAP_PX - HEIGHT_PX],
    below: [x - width / 2, y + GAP_PX],
  }[side];
  return L.bounds(corner, [corner[0] + width, corner[1] + HEIGHT_PX]);
}
