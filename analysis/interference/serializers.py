"""The JSON of interference reports and their suspects."""

from typing import Any, get_args

from rest_framework import serializers
from rest_framework.reverse import reverse

from analysis.interference.inputs import EVIDENCE, RESOLUTION
from analysis.interference.models import InterferenceReport
from analysis.interference.services import evidence_of
from analysis.interference.suspects import attenuator_reading, station_names
from analysis.rf.results import Mechanism
from analysis.studies.serializers import strings_field
from sites.base.api.serializers import StrictSerializer, input_field, reason_field


class AttenuatorReadingSerializer(serializers.Serializer[Any]):
    origin = serializers.CharField(help_text="external, receiver, mixed or inconclusive.")
    order = serializers.IntegerField(allow_null=True, help_text="Of the receiver's own product.")
    ratio = serializers.FloatField(help_text="The drop over the pad.")
    text = serializers.CharField()
    next_step = serializers.CharField()


class InterferenceReportSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    url = serializers.URLField(read_only=True)
    version = serializers.IntegerField(read_only=True, help_text="The ETag, for If-Match.")
    airport = serializers.CharField(read_only=True)
    station = serializers.IntegerField(min_value=1, help_text="The id of the station that hears it. It cannot change.")
    station_name = serializers.CharField(read_only=True)
    state = serializers.ChoiceField(["open", "resolved"], read_only=True)
    reported_by = serializers.CharField(read_only=True)
    reported_at = serializers.DateTimeField(read_only=True)
    attenuator = AttenuatorReadingSerializer(read_only=True, allow_null=True)
    outcome = serializers.ChoiceField(
        InterferenceReport.Outcome.choices, allow_blank=True, read_only=True, help_text="Empty while it is open."
    )
    resolution = serializers.CharField(read_only=True)
    culprits = strings_field(read_only=True)
    resolved_by = serializers.CharField(read_only=True, allow_null=True)
    resolved_at = serializers.DateTimeField(read_only=True, allow_null=True)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {one.name: input_field(one) for one in EVIDENCE}

    def to_representation(self, report: InterferenceReport) -> dict[str, Any]:
        if "names" not in self.context:  # one query for a whole page of reports
            reports = (self.parent.instance if self.parent else None) or [report]
            ids = (pk for one in reports for pk in (*one.heard, *one.ruled_out, *one.culprits))
            self.context["names"] = station_names(ids)
        names = self.context["names"]
        as_stored = ("id", "version", "state", "reported_at", "outcome", "resolution", "resolved_at")
        values = {name: getattr(report, name) for name in as_stored} | {
            "url": reverse("api:interference-report-detail", [report.pk], request=self.context["request"]),
            "airport": report.airport.code,
            "station": report.station_id,
            "station_name": report.station.name,
            "reported_by": report.reported_by.get_username(),
            "attenuator": attenuator_reading(report),
            "culprits": [names[pk] for pk in report.culprits],
            "resolved_by": report.resolved_by and report.resolved_by.get_username(),
        }
        return super().to_representation(values | evidence_of(report, names))


class ResolveReportSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        return {one.name: input_field(one) for one in RESOLUTION}


class ReopenReportSerializer(StrictSerializer):
    reason = reason_field(required=True)


class SuspectSerializer(serializers.Serializer[Any]):
    description = serializers.CharField()
    mechanism = serializers.ChoiceField(get_args(Mechanism))
    stations = strings_field()
    host = serializers.CharField(help_text="The transmitter in which the product is made, if it is.")
    formula = serializers.CharField()
    order = serializers.IntegerField()
    level_dbm = serializers.FloatField(allow_null=True, help_text="Null where a station has no position.")
    margin_db = serializers.FloatField(allow_null=True, help_text="The same as excess_db.")
    probability = serializers.FloatField()
    how_often = serializers.CharField()
    # A report that was resolved under engine 1.0 has none of these.
    excess_db = serializers.FloatField(allow_null=True, help_text="Over the limit; under 0 it is too weak.")
    s_per_hour = serializers.FloatField(allow_null=True, help_text="On the air in a busy hour, however weak.")
    how_long = serializers.CharField(allow_null=True, help_text="That time in words.")
    sound = serializers.CharField(allow_null=True, help_text="What the receiver's crews would notice.")
    in_broadcaster = serializers.BooleanField(default=False, help_text="Made in one: its level is an upper bound.")


class CombinedSerializer(serializers.Serializer[Any]):
    """The receiver's conflict of several signals together, whatever the evidence."""

    description = serializers.CharField()
    stations = strings_field(help_text="The transmitters that matter most.")
    excess_db = serializers.FloatField()
    s_per_hour = serializers.FloatField()


class UnknownTransmitterSerializer(serializers.Serializer[Any]):
    frequency_hz = serializers.IntegerField()
    order = serializers.IntegerField()
    coefficients = serializers.ListField(child=serializers.IntegerField(), help_text="Of the known, then of this one.")
    formula = serializers.CharField()
    stations = strings_field(help_text="Those on file there.")
    within_hz = serializers.IntegerField(help_text="How far either side it may be, where the product is wide.")


class UnknownTransmittersSerializer(serializers.Serializer[Any]):
    unknown_transmitters = UnknownTransmitterSerializer(many=True)


class SuspectsSerializer(UnknownTransmittersSerializer):
    suspects = SuspectSerializer(many=True, help_text="Likeliest first.")
    combined = CombinedSerializer(allow_null=True)
    attenuator_steps = strings_field(help_text="How to make the attenuator test.")
