"""How far a remedy may go, as the applicant or the coordinator states it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis.baseline.standing import standing_of
from analysis.rf.remedies import Limits
from analysis.rf.remedies.limits import MAX_ACROSS_FT, MAX_ADDED_LOSS_DB, MAX_UP_FT
from analysis.studies.models import Study
from sites.base.inputs import Input, number, read_inputs, yes_no
from sites.base.values import parse_length_ft, parse_power_w
from sites.errors import FieldErrors

MOST_MEASURES = 20
_ENGINE = Limits()
_MOVES = "Only a proposed antenna is moved. 0 keeps it where it is."

LIMITS = (
    number(
        "move_across_ft", "Most movement across", "ft", (0, int(MAX_ACROSS_FT)), _MOVES, parse_length_ft, blank=None
    ),
    number(
        "move_up_ft", "Most movement up", "ft", (0, int(MAX_UP_FT)), "0 keeps its height.", parse_length_ft, blank=None
    ),
    number(
        "least_power_w",
        "Least power",
        "W",
        (0.001, 1_000_000),
        "Empty is the need that was stated, or else half the power, or the advised power if that is less.",
        parse_power_w,
        blank=None,
    ),
    number(
        "max_added_loss_db",
        "Most loss from new filters",
        "dB",
        (0, int(MAX_ADDED_LOSS_DB)),
        "On any one station.",
        blank=None,
    ),
    yes_no("own_stations_only", "Touch only the applicant's radios", "The right place is often a neighbour's radio."),
    yes_no("change_frequency", "Allow a new frequency", "For an installed station, only if nothing else clears."),
    yes_no("change_networked", "Allow a networked channel to change", "It also affects stations at other airports."),
    number("measures", "Number of measures", "", (1, MOST_MEASURES), "For a whole airport.", blank=None),
    yes_no("include_accepted", "Plan for accepted conflicts too", "For a whole airport."),
)


def limit_inputs(study: Study) -> list[Input]:
    """The limits that bear on this kind of study. One left empty takes the study's default."""
    defaults = default_limits(study)
    return [replace(one, blank=defaults[one.name]) for one in LIMITS if one.name in defaults]


def default_limits(study: Study) -> dict[str, Any]:
    """What the applicant stated with the revision, and for the rest the engine's defaults."""
    loss = {"max_added_loss_db": _ENGINE.max_added_loss_db}
    if (revision := study.revision) is None:
        return loss | {"measures": _ENGINE.airport_measures, "include_accepted": False}
    return loss | {
        "move_across_ft": _ENGINE.move_across_ft if revision.move_across_ft is None else revision.move_across_ft,
        "move_up_ft": _ENGINE.move_up_ft if revision.move_up_ft is None else revision.move_up_ft,
        "least_power_w": revision.least_power_w,
        "own_stations_only": _ENGINE.own_stations_only,
        "change_frequency": _ENGINE.change_frequency,
        "change_networked": _ENGINE.change_networked,
    }


def read_limits(study: Study, raw: Mapping[str, object]) -> dict[str, Any]:
    limits = read_inputs(raw, limit_inputs(study))
    if "measures" not in limits:
        return limits
    if limits["measures"] % 1:
        raise FieldErrors({"measures": "Give a whole number."})
    return limits | {"measures": int(limits["measures"])}


def accepted_keys(study: Study, finding_rank: int, limits: Mapping[str, Any]) -> set[str]:
    """The keys of the conflicts for which a whole airport's plan orders no work."""
    if study.proposal_id or finding_rank or limits.get("include_accepted"):
        return set()
    return {conflict.key for conflict in standing_of(study).accepted}


def engine_limits(limits: Mapping[str, Any]) -> Limits:
    renamed = {"least_power_w": "min_power_w", "measures": "airport_measures"}
    return Limits(**{renamed.get(name, name): value for name, value in limits.items() if name != "include_accepted"})
