"""Remedies as plain JSON values, and back. A plan carries its parts' figures, so it outlives the catalogue."""

from dataclasses import asdict
from typing import Any

from analysis.rf.equipment import FittedFilter, Price
from analysis.rf.errors import StudyError
from analysis.rf.remedies.plans import Effect, Harm, Measure, Plan, Remedies, Spot, Tally
from analysis.rf.results import Check
from analysis.rf.serial import Entry, Json, filter_from_entry, finding_from_json, finding_to_stored, radio_from_entry

FORMAT_VERSION = 1


def remedies_to_json(remedies: Remedies) -> Json:
    """Write remedies as they are stored, and as `afc remedy` prints them."""
    return {
        "format": FORMAT_VERSION,
        "scope": remedies.scope,
        "summary": remedies.summary,
        "before": remedies.before._asdict(),
        "harm": remedies.harm and remedies.harm._asdict(),
        "plans": [_plan_to_json(plan) for plan in remedies.plans],
        "notes": list(remedies.notes),
    }


def remedies_from_json(data: Entry) -> Remedies:
    """Read stored remedies. Raises StudyError for another format."""
    if data.get("format") != FORMAT_VERSION:
        raise StudyError(f"The remedies have format {data.get('format')}; this release reads format {FORMAT_VERSION}.")
    return Remedies(
        scope=data["scope"],
        summary=data["summary"],
        before=Tally(**data["before"]),
        harm=_harm_from_json(data),
        plans=tuple(map(_plan_from_json, data["plans"])),
        notes=tuple(data["notes"]),
    )


def _plan_to_json(plan: Plan) -> Json:
    return {
        "clears": plan.clears,
        "changes_frequency": plan.changes_frequency,
        "burden": plan.burden,
        "relative_cost": plan.relative_cost,
        "lightest_of_all": plan.lightest_of_all,
        "lightest_keeping_frequency": plan.lightest_keeping_frequency,
        "parts_price": [price._asdict() for price in plan.parts_price],
        "unpriced_parts": list(plan.unpriced_parts),
        "measures": [_measure_to_json(measure) for measure in plan.measures],
        "after": plan.after._asdict(),
        "harm": plan.harm and plan.harm._asdict(),
        "spare_db": plan.spare_db,
        "in_doubt": list(plan.in_doubt),
        "remaining": [finding_to_stored(finding) for finding in plan.remaining],
        "effects": [asdict(effect) for effect in plan.effects],
        "failed_checks": [asdict(check) for check in plan.failed_checks],
    }


def _plan_from_json(data: Entry) -> Plan:
    return Plan(
        clears=data["clears"],
        burden=data["burden"],
        relative_cost=data["relative_cost"],
        measures=tuple(map(_measure_from_json, data["measures"])),
        after=Tally(**data["after"]),
        harm=_harm_from_json(data),
        lightest_of_all=data.get("lightest_of_all", False),
        lightest_keeping_frequency=data.get("lightest_keeping_frequency", False),
        spare_db=data.get("spare_db"),
        in_doubt=tuple(data.get("in_doubt", ())),
        remaining=tuple(map(finding_from_json, data["remaining"])),
        effects=tuple(Effect(**effect) for effect in data["effects"]),
        failed_checks=tuple(Check(**check) for check in data["failed_checks"]),
    )


def _harm_from_json(data: Entry) -> Harm | None:
    return Harm(**data["harm"]) if data.get("harm") else None


def _measure_to_json(measure: Measure) -> Json:
    data: Json = _plain(asdict(measure))
    return data | {"spot": measure.spot and measure.spot._asdict(), "price": measure.price and measure.price._asdict()}


def _measure_from_json(data: Entry) -> Measure:
    fitted = data["filter"]
    built = {
        "payers": tuple(data["payers"]),
        "spot": data["spot"] and Spot(**data["spot"]),
        "filter": fitted and FittedFilter(filter=filter_from_entry(fitted["filter"]), notch_hz=fitted["notch_hz"]),
        "price": Price(**data["price"]) if data.get("price") else None,
        "radio": data["radio"] and radio_from_entry(data["radio"]),
    }
    return Measure(**{**data, **built})


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value
