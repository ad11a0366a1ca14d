"""A snapshot and the bulk of a result, as zlib-compressed JSON. What is written here is stored for years."""

import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import Any

from analysis.rf import serial
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import Check, Finding, Term, Unit
from sites.base.json_codec import from_json, split_json, split_json_list, to_json
from sites.base.memory import ROW_BYTES, kept, kept_for_each

Packed = bytes | memoryview


def pack_snapshot(snapshot: Snapshot) -> bytes:
    return _pack(serial.snapshot_to_encode(snapshot))


def unpack_snapshot(packed: Packed) -> Snapshot:
    """Snapshots of one airport differ in few stations, so the others are kept by their text."""
    parts = split_json(zlib.decompress(packed))
    texts, elsewhere = split_json_list(parts.pop("stations")), parts.pop("elsewhere", b"[]")
    equipment = b"".join(parts[kind] for kind in ("radios", "filters", "cables"))
    rest = {name: from_json(text) for name, text in parts.items()} | {"stations": ()}

    def read(**lists: Any) -> Snapshot:
        return serial.snapshot_from_json(rest | lists)

    def read_stations(missing: list[bytes]) -> Iterable[tuple[bytes, Station]]:
        return zip(missing, read(stations=map(from_json, missing)).stations, strict=True)

    keys = {text: (Station, equipment, text) for text in texts}
    stations = kept_for_each(keys, read_stations, lambda _: 2 * ROW_BYTES)
    distant = kept(elsewhere, lambda: read(elsewhere=from_json(elsewhere)).elsewhere, lambda _: 4 * len(elsewhere))
    return replace(read(), stations=tuple(map(stations.__getitem__, texts)), elsewhere=distant)


def pack_budgets(findings: Sequence[Finding]) -> bytes:
    """A term that findings share is held once, and a budget lists its terms by number."""
    # Findings on one path share its Term objects, and an id is far quicker to look up.
    terms = list(chain.from_iterable([finding.budget for finding in findings]))
    shared = dict(zip(map(id, terms), terms, strict=True))
    number_of = dict(zip(shared, range(len(shared)), strict=True)).__getitem__
    entries = [
        (
            list(map(number_of, map(id, finding.budget))),
            finding.notes,
            finding.limit_assumed,
            finding.probability_assumed,
        )
        for finding in findings
    ]
    listed = [(*term, term.stations, term.unit) for term in shared.values()]
    notes = serial.note_stations(note for finding in findings for note in finding.notes)
    return _pack({"terms": listed, "findings": entries, "note_stations": notes})


class UnpackedBudgets:
    """The reverse of pack_budgets. A pack from engine 1.0 gives no term or note its stations."""

    def __init__(self, packed: Packed) -> None:
        self._content = content = _unpack(packed)
        self._term = cache(lambda number: _term(*content["terms"][number]))

    def finding(self, from_row: Callable[..., Finding], place: int) -> Finding:
        """The whole finding at this place. `from_row` is given the fields that its row lacks."""
        numbers, notes, limit_assumed, probability_assumed = self._content["findings"][place]
        finding = from_row(
            budget=tuple(map(self._term, numbers)),
            notes=serial.notes_about(notes, self._content.get("note_stations", {})),
            limit_assumed=limit_assumed,
            probability_assumed=probability_assumed,
        )
        return finding if "note_stations" in self._content else serial.with_stations_from_wording(finding)


def _term(
    label: str, value_db: float, assumed: bool, subtotal: str, stations: Sequence[str] = (), unit: Unit = "dB"
) -> Term:
    return Term(label, value_db, assumed, subtotal, stations=tuple(stations), unit=unit)


def pack_checks(checks: Iterable[Check]) -> bytes:
    return _pack([(check.rule, check.station, check.result, check.message) for check in checks])


def unpack_checks(packed: Packed) -> tuple[Check, ...]:
    return tuple(
        Check(rule=rule, station=station, result=result, message=message)
        for rule, station, result, message in _unpack(packed)
    )


def pack_findings(findings: Iterable[Finding]) -> bytes:
    return _pack([serial.finding_to_stored(finding) for finding in findings])


def unpack_findings(packed: Packed) -> tuple[Finding, ...]:
    return tuple(map(serial.finding_from_json, _unpack(packed)))


def _pack(content: object) -> bytes:
    return zlib.compress(to_json(content), level=1)


def _unpack(packed: Packed) -> Any:
    return from_json(zlib.decompress(packed))
