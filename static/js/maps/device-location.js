// Asks the browser where its user stands.

const METRES_PER_FOOT = 0.3048;
const WORST_FIX_FT = 1000; // worse than this is a guess from the network, and could be another terminal
const PERMISSION_DENIED = 1;

/** Gives `latitude`, `longitude` and `accuracyFt`, or a `refusal` in words. */
export function deviceLocation() {
  if (!isSecureContext || !navigator.geolocation) return { refusal: "Browsers give it only to a site that uses HTTPS." };
  return new Promise((answer) => {
    function found({ coords: { latitude, longitude, accuracy } }) {
      const accuracyFt = Math.ceil(accuracy / METRES_PER_FOOT);
      const refusal = `Your device knows it only to within ${accuracyFt.toLocaleString("en-US")} ft. Try again outdoors, with precise location on.`;
      answer(accuracyFt > WORST_FIX_FT ? { refusal } : { latitude, longitude, accuracyFt });
    }
    function failed({ code }) {
      const denied = "The browser was not allowed to give it. Allow location for this site, or give the spot another way.";
      answer({ refusal: code === PERMISSION_DENIED ? denied : "Your device could not find it. Try again outdoors." });
    }
    navigator.geolocation.getCurrentPosition(found, failed, { enableHighAccuracy: true, timeout: 20_000 });
  });
}
