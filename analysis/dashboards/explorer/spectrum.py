"""What static/js/explorer/spectrum.js draws: the carriers, and the worst product at each receiver."""

import math
from collections.abc import Collection
from typing import Any

from django.db.models import Min, Q

from analysis.rf.inputs import Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME, MECHANISM_LABELS
from analysis.rf.paths.tunings import tunings
from analysis.studies.display.wording import figure_text, formula
from analysis.studies.models import Finding, Study
from sites.base.radio import format_channel

# The mechanisms that put a signal on a receiver's channel, and are held against its limit.
PRODUCTS = [name for name, mechanism in MECHANISM_BY_NAME.items() if mechanism.limit_field == "threshold_dbm"]


def spectrum_data(study: Study, accepted: Collection[str]) -> dict[str, Any]:
    snapshot = study.snapshot
    products = study.findings.filter(mechanism__in=PRODUCTS, level_dbm__isnull=False)
    # An accepted product must not hide a lesser one that is open.
    worst, worst_open = (
        rows.values("victim").annotate(worst=Min("rank")).values("worst")
        for rows in (products, products.conflicts().exclude(key__in=accepted))
    )
    return {
        "stations": [
            _carrier(station) for station in sorted(tunings(snapshot.stations), key=lambda one: one.frequency_hz)
        ],
        "products": [
            finding_marker(row, accepted) for row in study.findings.filter(Q(rank__in=worst) | Q(rank__in=worst_open))
        ],
        "protected_hz": snapshot.criteria.protected_hz,
    }


def finding_marker(row: Finding, accepted: Collection[str]) -> dict[str, Any]:
    """A finding as the map and the spectrum draw it."""
    finding = row.as_result()
    # Engine 1.0 gave no excess. For what is not held to isolation, its shortfall is the same figure.
    is_held = MECHANISM_BY_NAME[row.mechanism].held_to_isolation
    excess_db = row.shortfall_db if row.excess_db is None and not is_held else row.excess_db
    return {
        "key": row.key,
        "conflict": row.severity == "conflict",
        "accepted": row.key in accepted,
        "product": row.mechanism in PRODUCTS,
        "title": f"{MECHANISM_LABELS[finding.mechanism]}, {formula(finding)}",
        "victim": row.victim,
        "sources": [source.station for source in finding.sources],
        "host": row.host,
        "hz": row.frequency_hz,
        "excess_db": None if excess_db is None else round(excess_db, 1),
        "figure": figure_text(finding),
        "level_dbm": None if row.level_dbm is None else round(row.level_dbm, 1),
    }


def _carrier(station: Station) -> dict[str, Any]:
    power_w = station.power_w if station.transmits else None
    return {
        "name": station.name,
        "licensee": station.licensee,
        "channel": format_channel((station.frequency_hz, station.spacing_hz)),
        "hz": station.frequency_hz + station.offset_hz,
        "transmits": station.transmits,
        "dbm": round(30 + 10 * math.log10(power_w), 1) if power_w else None,
    }
