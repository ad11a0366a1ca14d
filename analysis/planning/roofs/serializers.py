"""The JSON of a search for a roof's plan."""

from typing import Any, get_args

from rest_framework import serializers

from analysis.planning.roofs.models import RoofSearch
from analysis.planning.roofs.services import OPTIONS
from analysis.planning.serializers import TriedStationSerializer
from analysis.rf.results import Verdict
from analysis.rf.roof_planning import MAX_PLANNED
from analysis.studies.serializers import strings_field
from sites.base.api.serializers import StrictSerializer, input_field, url_field
from sites.base.jobs.models import Job


class RoofOptionsSerializer(StrictSerializer):
    own_stations_only = serializers.BooleanField(required=False, help_text="Fit nothing to another licensee's radio.")
    cautious = serializers.BooleanField(required=False, help_text="Choose as if the roof reflects.")
    pinned_spots = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        max_length=MAX_PLANNED,
        help_text="The stations whose position stays, even where it breaks the spacing rule.",
    )

    def get_fields(self) -> dict[str, Any]:
        return {one.name: input_field(one, required=False) for one in OPTIONS} | super().get_fields()


class NewRoofSearchSerializer(StrictSerializer):
    airport = serializers.CharField(max_length=20)
    stations = serializers.ListField(
        child=TriedStationSerializer(),
        required=False,
        max_length=MAX_PLANNED,
        error_messages={"max_length": "A plan takes at most {max_length} stations. Plan them in parts."},
        help_text=f"Up to {MAX_PLANNED}. With no frequency it gets a channel, and with only a roof or gate a spot.",
    )
    table = serializers.CharField(required=False, trim_whitespace=False, help_text="More stations, as CSV or TSV.")
    common = TriedStationSerializer(
        required=False, help_text="Values for the rows that leave them empty, such as `roof` and `licensee`."
    )
    options = RoofOptionsSerializer(required=False)


class PlannedStationSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    licensee = serializers.CharField()
    frequency_mhz = serializers.CharField()
    power_w = serializers.FloatField(allow_null=True)
    east_ft = serializers.FloatField()
    north_ft = serializers.FloatField()
    height_ft = serializers.FloatField(help_text="Above the ground, as studied.")
    height_assumed = serializers.BooleanField()
    roof = serializers.CharField(help_text="Empty on no known roof.")
    chose_channel = serializers.BooleanField()
    chose_spot = serializers.BooleanField()
    loss_db = serializers.FloatField(help_text="In the filters that it gets.")
    moved_ft = serializers.FloatField(help_text="From an exact position that you gave.")
    filters = serializers.CharField(help_text="Those that the plan adds.")
    changes = serializers.DictField(help_text="Columns to lay over its row. Send some of them back to pin them.")


class PlannedFittingSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    owner = serializers.CharField()
    filters = serializers.CharField()
    payers = strings_field()


class PlannedPartSerializer(serializers.Serializer[Any]):
    part = serializers.CharField()
    count = serializers.IntegerField()
    on_planned = serializers.IntegerField()
    on_standing = serializers.IntegerField()


class RoofPlanSerializer(serializers.Serializer[Any]):
    whole = serializers.BooleanField(help_text="Every station is placed, with the spacing kept and no conflict.")
    summary = serializers.CharField()
    study_summary = serializers.CharField(help_text="The verdict of a full study of the plan, in words.")
    verdict = serializers.ChoiceField(
        get_args(Verdict), allow_null=True, help_text="Null where no station could be placed."
    )
    in_doubt = serializers.BooleanField(help_text="A receiver would have a conflict if the roof reflects.")
    burden = serializers.FloatField(help_text="A weight with no unit, as in the remedies.")
    stations = PlannedStationSerializer(many=True)
    unplaced = strings_field()
    fittings = PlannedFittingSerializer(many=True, help_text="Filters for standing radios.")
    parts = PlannedPartSerializer(many=True)
    price = serializers.CharField(help_text="The sum for the parts, in words. Empty where none has a price.")
    limits = serializers.ListField(child=serializers.CharField(), help_text="What keeps the plan from being whole.")
    notes = strings_field()
    engine_version = serializers.CharField()


class RoofSearchSerializer(serializers.ModelSerializer[RoofSearch]):
    url = url_field("roof-search")
    airport = serializers.CharField(source="airport.code")
    status = serializers.ChoiceField(Job.Status.choices)
    stale = serializers.BooleanField(source="is_stale", help_text="The airport has changed since.")
    stations = TriedStationSerializer(many=True)
    options = RoofOptionsSerializer()
    notices = strings_field()
    result = RoofPlanSerializer(allow_null=True)

    class Meta:
        model = RoofSearch
        fields = [
            *("id", "url", "airport", "status", "progress", "error", "stale", "queued_at", "finished_at"),
            *("stations", "options", "notices", "result", "proposals"),
        ]
