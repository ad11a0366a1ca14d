"""The bulk of a result as zlib-compressed JSON. What is written here is stored for years."""

import json
import zlib
from collections.abc import Iterable
from typing import Any

from analysis.rf.results import Check, Finding, Term
from analysis.rf.serial import finding_from_json, finding_to_json

Packed = bytes | memoryview


def pack_budgets(findings: Iterable[Finding]) -> bytes:
    """Each term is held once, and a budget lists its terms by number."""
    terms: dict[Term, int] = {}
    entries = [
        (
            [terms.setdefault(term, len(terms)) for term in finding.budget],
            finding.notes,
            finding.limit_assumed,
            finding.probability_assumed,
        )
        for finding in findings
    ]
    return _pack({"terms": list(terms), "findings": entries})


def unpack_budgets(packed: Packed) -> list[dict[str, Any]]:
    """For each finding, the fields that its row lacks."""
    content = _unpack(packed)
    terms = [Term(*term) for term in content["terms"]]
    return [
        {
            "budget": tuple([terms[number] for number in numbers]),
            "notes": tuple(notes),
            "limit_assumed": limit_assumed,
            "probability_assumed": probability_assumed,
        }
        for numbers, notes, limit_assumed, probability_assumed in content["findings"]
    ]


def pack_checks(checks: Iterable[Check]) -> bytes:
    return _pack([(check.rule, check.station, check.result, check.message) for check in checks])


def unpack_checks(packed: Packed) -> tuple[Check, ...]:
    return tuple(
        Check(rule=rule, station=station, result=result, message=message)
        for rule, station, result, message in _unpack(packed)
    )


def pack_findings(findings: Iterable[Finding]) -> bytes:
    return _pack([finding_to_json(finding) for finding in findings])


def unpack_findings(packed: Packed) -> tuple[Finding, ...]:
    return tuple(map(finding_from_json, _unpack(packed)))


def _pack(content: object) -> bytes:
    return zlib.compress(json.dumps(content, separators=(",", ":")).encode())


def _unpack(packed: Packed) -> Any:
    return json.loads(zlib.decompress(packed))
