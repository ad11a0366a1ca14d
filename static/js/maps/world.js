// A map for a position that belongs to no airport yet. Only a background has anything to show there.

import { readJson } from "../dom.js";
import { onPick } from "../site-map.js";
import { addUnderlays } from "./underlays.js";

const AIRPORT_ZOOM = 13;

/** `put(latitude, longitude)` hears of each pick. The pin follows the two inputs. */
export function worldMap(element, inputs, put) {
  if (!readJson("map-background").url) return;
  element.hidden = false;
  const map = L.map(element, { minZoom: 2, maxZoom: 19, attributionControl: false, scrollWheelZoom: false, zoomAnimation: false });
  const pin = L.circleMarker([0, 0], { radius: 7, className: "pin", interactive: false });
  addUnderlays(map.setView([39, -98], 3), { layout: { credit: "" } });
  onPick(map, (at) => put(at.lat, at.wrap().lng));

  function follow() {
    const [lat, lng] = inputs.map((input) => Number(input.value.trim() || NaN));
    if (!(Math.abs(lat) <= 90 && Math.abs(lng) <= 180)) return pin.remove();
    pin.setLatLng([lat, lng]).addTo(map);
    map.setView([lat, lng], Math.max(map.getZoom(), AIRPORT_ZOOM), { animate: false });
  }
  for (const input of inputs) input.addEventListener("change", follow);
  new ResizeObserver(() => map.invalidateSize({ animate: false })).observe(element); // it starts folded away
  follow();
}
