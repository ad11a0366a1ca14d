// Feet east and north of an origin, and latitude and longitude on WGS 84. This is sites/base/geometry.py's plane to the
// second order, which is within half a foot of it out to five miles.

const EQUATOR_RADIUS_FT = 6378137 / 0.3048;
const ECCENTRICITY_SQUARED = 0.00669437999014;
const RADIANS = Math.PI / 180;

export function localPlane({ latitude, longitude }) {
  const [sin, cos] = [Math.sin(latitude * RADIANS), Math.cos(latitude * RADIANS)];
  const flattening = 1 - ECCENTRICITY_SQUARED * sin * sin;
  const eastRadius = EQUATOR_RADIUS_FT / Math.sqrt(flattening);
  const northRadius = (eastRadius * (1 - ECCENTRICITY_SQUARED)) / flattening;

  function toDegrees(eastFt, northFt) {
    const [east, north] = [eastFt / eastRadius, northFt / northRadius];
    const bend = (eastFt * east * sin) / (2 * northRadius * cos);
    const swell = (1.5 * ECCENTRICITY_SQUARED * sin * cos * north * north) / flattening;
    return {
      lat: latitude + (north - bend - swell) / RADIANS,
      lng: longitude + ((east / cos) * (1 + (northFt * sin) / (eastRadius * cos))) / RADIANS,
    };
  }

  function toFeet({ lat, lng }) {
    let [eastFt, northFt] = [0, 0];
    for (let step = 0; step < 4; step++) {
      const reached = toDegrees(eastFt, northFt);
      eastFt += (lng - reached.lng) * RADIANS * eastRadius * cos;
      northFt += (lat - reached.lat) * RADIANS * northRadius;
    }
    return { east_ft: eastFt, north_ft: northFt };
  }

  return { toDegrees, toFeet };
}
