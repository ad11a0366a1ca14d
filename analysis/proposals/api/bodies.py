"""What the API takes. These give a body its shape; the services check what it says."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from rest_framework import serializers

from analysis.proposals.contents import (
    MAX_ENTRIES_PER_PROPOSAL,
    MAX_FITTINGS_PER_PROPOSAL,
    Contents,
    contents_today,
    require_within_limits,
)
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import MAX_TEXT, typed_name
from analysis.proposals.models import Proposal
from analysis.proposals.services.decisions import MAX_CONDITION_LENGTH, MAX_CONDITIONS
from sites.base.api.serializers import NUMBER, TEXT, Described, StrictSerializer, either, input_field
from sites.errors import FieldErrors
from sites.stations.rows import NOT_A_ROW, keeping_later_columns
from sites.stations.serializers import StationRowSerializer, row_field
from sites.stations.services.pairs import ISOLATION_SWEEP


def text_field(help_text: str, *, required: bool = False, max_length: int = MAX_TEXT) -> serializers.CharField:
    return serializers.CharField(
        required=required, allow_blank=not required, max_length=max_length, help_text=help_text
    )


def figure(help_text: str) -> Described:
    return Described(either(NUMBER, TEXT), NUMBER, required=False, allow_null=True, help_text=help_text)


def _at_most(
    child: serializers.Field[Any, Any, Any, Any], help_text: str, most: int = MAX_ENTRIES_PER_PROPOSAL
) -> serializers.ListField:
    return serializers.ListField(child=child, required=False, help_text=help_text, max_length=most)


class _Rows(serializers.ListField):
    """Lets any item through. Refusing one here would keep `check_contents` from naming the other rows' faults."""

    def run_child_validation(self, data: Any) -> list[Any]:
        return list(data)


class FittingSerializer(StrictSerializer):
    """Work on another tenant's station, which the applicant pays for. It needs its owner's agreement, or a reason."""

    station = serializers.CharField(max_length=100)
    filters = row_field("filters", help_text="Filters to add to those that it has.")
    radio = row_field("radio", help_text="A radio type to take the place of its own.")


class ContentsSerializer(StrictSerializer):
    stations = _Rows(
        child=StationRowSerializer(),
        required=False,
        help_text="Stations to add. A row with the name of one of yours changes it.",
        max_length=MAX_ENTRIES_PER_PROPOSAL,
    )
    removals = _at_most(serializers.CharField(max_length=100), "The names of your stations to remove.")
    fittings = _at_most(
        FittingSerializer(), "Filters or radios for other tenants' stations.", MAX_FITTINGS_PER_PROPOSAL
    )
    note = text_field("For the coordinator.")
    move_across_ft = figure("How far a remedy may move the antenna sideways. By default 100 ft.")
    move_up_ft = figure("How far a remedy may raise it. By default 25 ft.")
    least_power_w = figure("The least power that will do. By default half of what is asked for.")

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):  # before each of a huge list's items is looked at
            require_within_limits(contents_from({name: data[name] for name in data if isinstance(data[name], list)}))
        return super().to_internal_value(data)


class PrecheckSerializer(ContentsSerializer):
    airport = serializers.CharField(max_length=20, help_text="Its ICAO, IATA or FAA code.")
    licensee = text_field("Its name. The member of just one licensee may leave it out.", max_length=200)


class AskingSerializer(StrictSerializer):
    ask_neighbours = serializers.BooleanField(
        required=False,
        help_text="Ask the neighbours to concur as soon as its study ends. By default they wait for `ask-neighbours/`, "
        "unless the airport's `strict_concurrence` is off.",
    )


class NewRevisionSerializer(ContentsSerializer, AskingSerializer):
    pass


class NewProposalSerializer(PrecheckSerializer, AskingSerializer):
    title = text_field("By default, made from the stations.", max_length=200)
    draft = serializers.BooleanField(required=False, help_text="Keep it as an unchecked draft, and do not submit it.")


def contents_from(body: Mapping[str, Any]) -> Contents:
    return Contents(**{field.name: body[field.name] for field in fields(Contents) if field.name in body})


def revised_contents(body: Mapping[str, Any], proposal: Proposal) -> Contents:
    """As `contents_from`. A row keeps what the latest revision says in the fields that its sender may not know."""
    contents, latest = contents_from(body), proposal.revision
    rows = contents_today(Inventory(proposal.airport), latest).stations if latest else ()
    asked = {row["name"].casefold(): row for row in rows}
    stations = [
        keeping_later_columns(row, asked.get(typed_name(row.get("name")).casefold(), {}))
        if isinstance(row, Mapping)
        else row
        for row in contents.stations
    ]
    return replace(contents, stations=stations)


def require_rows(contents: Contents) -> None:
    """A draft is kept unchecked, but the editor can show only rows."""
    faulty = [index for index, row in enumerate(contents.stations) if not isinstance(row, Mapping)]
    if faulty:
        raise FieldErrors({f"stations[{index}]": NOT_A_ROW for index in faulty})


class ReasonSerializer(StrictSerializer):
    reason = text_field("The applicant reads it, and the record keeps it.")


class ConditionsSerializer(StrictSerializer):
    conditions = serializers.ListField(
        child=serializers.CharField(max_length=MAX_CONDITION_LENGTH), max_length=MAX_CONDITIONS, required=False
    )


class ApprovalSerializer(ReasonSerializer, ConditionsSerializer):
    study_id = serializers.IntegerField(
        required=False, help_text="The study that you read. It is needed with a reason that overrules a study."
    )


class NewCommentSerializer(StrictSerializer):
    text = text_field("For the applicant and the coordinators.", required=True)


class NewMeasurementSerializer(StrictSerializer):
    antenna = serializers.CharField(max_length=100, help_text="An antenna of this proposal.")
    other_antenna = serializers.CharField(max_length=100)
    distance_ft = figure("The surveyed distance.")
    isolation_db = figure("The measured isolation.")
    isolation_sweep = input_field(ISOLATION_SWEEP)
    note = text_field("Who measured it, and when.", max_length=300)


class InspectionAnswersSerializer(StrictSerializer):
    answers = serializers.DictField(
        child=serializers.CharField(allow_blank=True), required=False, help_text='"yes", "no" or "n/a" by item key.'
    )
    notes = text_field("What the inspector saw, or what the installer adds.")


class ConcurrenceAnswerSerializer(StrictSerializer):
    answer = serializers.ChoiceField(["agreed", "objected"])
    comment = text_field("Needed for an objection, and for an answer that a coordinator records.")
