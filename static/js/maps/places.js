// Which roof and gate a point is on or near. Points are [east, north] in feet, and a layout is `Layout.as_json()`.

const NEAR_FT = 200; // a jet bridge's reach, as in sites/roofs/geometry.py
const FEET_PER_MILE = 5280;

const edgesOf = (roof) => roof.polygons.flat().flatMap((ring) => ring.slice(1).map((corner, place) => [ring[place], corner]));

/** A line from a point inside crosses the edges an odd number of times, which also leaves out the holes. */
export function isOn(roof, [x, y]) {
  const crosses = ([[x1, y1], [x2, y2]]) => y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1);
  return edgesOf(roof).filter(crosses).length % 2 === 1;
}

function gapTo(roof, at) {
  if (isOn(roof, at)) return 0;
  const toEdge = (edge) => L.LineUtil.pointToSegmentDistance(L.point(at), ...edge.map((corner) => L.point(corner)));
  return edgesOf(roof).reduce((least, edge) => Math.min(least, toEdge(edge)), Infinity);
}

function nearest(places, distanceTo) {
  const near = places.map((place) => [place, distanceTo(place)]).filter(([, feet]) => feet <= NEAR_FT);
  return near.sort((a, b) => a[1] - b[1])[0] ?? [];
}

export function placesAt({ roofs, gates }, at) {
  const span = (roof) => L.bounds(roof.polygons.flat(2)).getSize().distanceTo([0, 0]);
  const under = roofs.filter((roof) => isOn(roof, at)).sort((a, b) => span(a) - span(b)); // a tower on a terminal wins
  const [roof, gapFt] = nearest(under.length ? under : roofs, (one) => gapTo(one, at));
  const [gate, gateFt] = nearest(gates, (one) => Math.hypot(one.east_ft - at[0], one.north_ft - at[1]));
  return { roof, gapFt, gate, gateFt };
}

export function describeSpot(layout, at) {
  const { roof, gapFt, gate, gateFt } = placesAt(layout, at);
  const feet = (value) => `${Math.round(value).toLocaleString("en-US")} ft`;
  const awayFt = Math.hypot(...at);
  const away = `${awayFt < FEET_PER_MILE ? feet(awayFt) : `${(awayFt / FEET_PER_MILE).toFixed(1)} miles`} from the airport's reference point`;
  const parts = [
    gapFt === 0 ? `on ${roof.name}` : layout.roofs.length && "on no roof on file",
    gapFt > 0 && `${feet(Math.max(gapFt, 1))} from ${roof.name}`,
    gate && (gateFt < 10 ? `at gate ${gate.name}` : `${feet(gateFt)} from gate ${gate.name}`),
    !roof && !gate && away,
  ];
  return `The pin is ${parts.filter(Boolean).join(", ")}.`;
}
