"""The JSON of searches for the best channel and the best spot."""

from typing import Any

from rest_framework import serializers

from analysis.channels.serializers import OtherAirportSerializer
from analysis.planning.models import ChannelSearch, OfferSearch, SpotSearch
from analysis.planning.services import AREA_INPUTS
from analysis.studies.serializers import strings_field
from sites.base.api.serializers import StrictSerializer, input_field, url_field
from sites.base.jobs.models import Job
from sites.stations.fields import FIELDS
from sites.stations.serializers import StationRowSerializer, row_field

_JOB_FIELDS = ["id", "url", "airport", "proposal", "status", "progress", "error", "stale", "queued_at", "finished_at"]


class TriedStationSerializer(StationRowSerializer):
    """A row of the station table. It needs no name; with a standing station's, it takes that one's place."""

    def get_fields(self) -> dict[str, Any]:
        return {column: row_field(column, required=False) for column in FIELDS}


class SpotAreaSerializer(serializers.Serializer[Any]):
    """Its edges, in feet east and north of the airport's reference point."""

    def get_fields(self) -> dict[str, Any]:
        return {one.name: input_field(one, required=True, allow_null=False) for one in AREA_INPUTS}

    def to_internal_value(self, data: Any) -> Any:
        return serializers.DictField().to_internal_value(data)


class _AskSerializer(StrictSerializer):
    airport = serializers.CharField(max_length=20)
    station = TriedStationSerializer()
    proposal = serializers.IntegerField(
        required=False, allow_null=True, help_text="The id of a waiting proposal that the station is part of."
    )


class NewChannelSearchSerializer(_AskSerializer):
    narrow = serializers.BooleanField(default=False, help_text="Rank the 444 channels of 8.33 kHz.")


class NewSpotSearchSerializer(_AskSerializer):
    area = SpotAreaSerializer(
        required=False,
        help_text="By default, 300 ft each way from the station, or the whole roof if it gives only that.",
    )


class NewOfferSearchSerializer(_AskSerializer):
    station = TriedStationSerializer(
        help_text="A gate or roof will do for its position. A frequency that it has is kept."
    )


class _MarginSerializer(serializers.Serializer[Any]):
    clear = serializers.BooleanField()
    margin_db = serializers.FloatField(help_text="To spare before a conflict, up to 30. Negative is a conflict.")
    # A search by engine 1.0 has null for the next five.
    excess_db = serializers.FloatField(
        allow_null=True, help_text="The margin on a study's scale: over 0 is a conflict."
    )
    caused_s_per_hour = serializers.FloatField(allow_null=True, help_text="Added up over the other receivers.")
    suffered_s_per_hour = serializers.FloatField(allow_null=True, help_text="At the station's own receiver.")
    in_doubt = serializers.BooleanField(
        allow_null=True, help_text="It has no conflict, but would with cautious isolation."
    )
    effect = serializers.CharField(allow_null=True, help_text="The times and the doubt in words.")
    cautions = serializers.IntegerField(help_text="Findings with no level, such as those with unlocated stations.")
    reason = serializers.CharField()


class _SharingSerializer(serializers.Serializer[Any]):
    shared_with = strings_field(default=list, help_text="The stations at this airport with which it would be shared.")
    other_airports = OtherAirportSerializer(
        many=True, default=list, help_text="The nearest that are too near, up to 3."
    )
    sharing = serializers.CharField(default="", help_text="Those two in words.")


class RankedChannelSerializer(_MarginSerializer, _SharingSerializer):
    rank = serializers.IntegerField()
    frequency_mhz = serializers.CharField(help_text="The channel's name.")
    frequency_hz = serializers.IntegerField(help_text="Its carrier.")
    spacing_hz = serializers.IntegerField()
    restriction = serializers.CharField()
    barred = serializers.BooleanField(default=False, help_text="Never offered to this station. `restriction` says why.")


class SpotSerializer(_MarginSerializer):
    east_ft = serializers.FloatField()
    north_ft = serializers.FloatField()
    roof = serializers.CharField(default="", help_text="Empty where the area has no known roof.")
    height_ft = serializers.FloatField(allow_null=True, help_text="Above the ground, as tried.")
    above_roof_ft = serializers.FloatField(allow_null=True, help_text="Null where the height was kept as it was asked.")
    crowded = serializers.BooleanField(help_text="Under 60 ft across and 25 ft up or down from another antenna.")


class BestSpotSerializer(SpotSerializer):
    latitude = serializers.FloatField()
    longitude = serializers.FloatField()
    distance_ft = serializers.FloatField(help_text="From the station's position.")


class _ResultSerializer(serializers.Serializer[Any]):
    study_summary = serializers.CharField(help_text="The verdict of a full study of the best.")
    engine_version = serializers.CharField(default="1.0", help_text="1.0 did not count signals together.")
    clear_count = serializers.IntegerField()
    complete = serializers.BooleanField(help_text="False where a station at the airport has no position.")
    notes = strings_field()


class ChannelRankingSerializer(_ResultSerializer):
    free_count = serializers.IntegerField(allow_null=True, help_text="Clear, and neither shared nor used too near.")
    best = RankedChannelSerializer(allow_null=True)
    channels = RankedChannelSerializer(many=True, help_text="Best first.")


class SpotMapSerializer(_ResultSerializer):
    best = BestSpotSerializer(allow_null=True)
    spots = serializers.ListField(
        child=serializers.ListField(child=SpotSerializer(allow_null=True)),
        help_text="Rows from south to north, each from west to east. A cell off the searched roofs is null.",
    )


class _SearchSerializer(serializers.ModelSerializer[Any]):
    airport = serializers.CharField(source="airport.code")
    status = serializers.ChoiceField(Job.Status.choices)
    stale = serializers.BooleanField(source="is_stale", help_text="The airport has changed since.")
    station = TriedStationSerializer()


class ChannelSearchSerializer(_SearchSerializer):
    url = url_field("channel-search")
    result = ChannelRankingSerializer(allow_null=True)

    class Meta:
        model = ChannelSearch
        fields = [*_JOB_FIELDS, "station", "narrow", "result"]


class SpotSearchSerializer(_SearchSerializer):
    url = url_field("spot-search")
    area = SpotAreaSerializer()
    result = SpotMapSerializer(allow_null=True)

    class Meta:
        model = SpotSearch
        fields = [*_JOB_FIELDS, "station", "area", "result"]


class OfferSerializer(_SharingSerializer):
    restriction = serializers.CharField(default="", help_text="Why AFC would not offer a channel that you asked for.")
    changes = serializers.DictField(help_text="Columns to lay over the row that you sent, to propose this offer.")
    frequency_mhz = serializers.CharField()
    east_ft = serializers.FloatField()
    north_ft = serializers.FloatField()
    height_ft = serializers.FloatField(help_text="Above the ground, as studied. It is assumed where the row gave none.")
    roof = serializers.CharField(help_text="Empty on no known roof.")
    moved = serializers.BooleanField(help_text="False where the exact position that you gave is kept.")
    distance_ft = serializers.FloatField(help_text="From the place that you gave.")
    direction = serializers.CharField()
    steps = serializers.ListField(child=serializers.CharField(), help_text="A sentence for each filter to fit.")
    passes = serializers.BooleanField(help_text="A full study of it has no conflict.")
    in_doubt = serializers.BooleanField(help_text="A conflict may hide in the isolation or in a rough position.")
    needs_exception = serializers.BooleanField(help_text="The study is incomplete, or a required rule is not met.")
    spare_db = serializers.FloatField(help_text="Before the first conflict. Negative is over.")
    study_summary = serializers.CharField()
    further = serializers.CharField(help_text="If it does not pass, what else it would take.")


class OffersSerializer(serializers.Serializer[Any]):
    offers = OfferSerializer(many=True, help_text="Up to three that pass, best first, or else the least bad.")
    engine_version = serializers.CharField()


class OfferSearchSerializer(_SearchSerializer):
    url = url_field("offer-search")
    station = TriedStationSerializer(help_text="Unless `keep_frequency` is true, its frequency is only a stand-in.")
    result = OffersSerializer(allow_null=True)

    class Meta:
        model = OfferSearch
        fields = [*_JOB_FIELDS, "station", "keep_frequency", "result"]
