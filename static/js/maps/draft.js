// The drawing page's roofs and gates, with the changes that are not saved yet and the steps to undo them.
// A feature is never altered in place: a change replaces it, so a step back is only the list as it was.

export function draftOf(stored) {
  const saved = new Map(stored.map((one) => [`${one.noun}-${one.id}`, { ...one, key: `${one.noun}-${one.id}` }]));
  const steps = [];
  let features = new Map(saved);
  let lastKind = null;
  let added = 0;

  /** Changes in a row of one `kind`, such as the letters of a name, make one step. */
  function step(kind = null) {
    if (!kind || kind !== lastKind) steps.push(new Map(features));
    lastKind = kind;
  }

  function changeOf({ key, noun, id = null, values }) {
    const before = saved.get(key);
    const differs = ([name, value]) => !before || JSON.stringify(value) !== JSON.stringify(before.values[name]);
    const deleted = !features.has(key);
    return { key, noun, id, version: before?.version ?? null, deleted, values: Object.fromEntries(Object.entries(values).filter(differs)) };
  }

  return {
    all: () => [...features.values()],
    get: (key) => features.get(key),
    canUndo: () => steps.length > 0,
    add(noun, values) {
      const key = `new-${++added}`;
      step();
      features.set(key, { key, noun, values });
      return key;
    },
    change(key, values, kind) {
      step(kind);
      features.set(key, { ...features.get(key), values: { ...features.get(key).values, ...values } });
    },
    remove(key) {
      step();
      features.delete(key);
    },
    undo() {
      features = steps.pop() ?? features;
      lastKind = null;
    },
    /** Takes in that someone else has changed a feature, so that the next save goes on top of theirs. */
    seen: (key, version) => (saved.get(key).version = version),
    /** As sites/roofs/maps/drawing.py reads them. */
    changes: () =>
      [...new Map([...saved, ...features]).values()]
        .filter((one) => features.get(one.key) !== saved.get(one.key))
        .map(changeOf)
        .filter((one) => one.deleted || Object.keys(one.values).length),
  };
}

/** A GeoJSON outline as parts, each a list of rings of [longitude, latitude]. It is a copy, and its rings are open. */
export const partsOf = ({ type, coordinates }) => (type === "Polygon" ? [coordinates] : coordinates).map((rings) => rings.map((ring) => ring.slice(0, -1)));

export const outlineOf = (parts) => ({ type: "MultiPolygon", coordinates: parts.map((rings) => rings.map((ring) => [...ring, ring[0]])) });
