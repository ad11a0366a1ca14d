"""The JSON of the dashboard, the isolation matrix and the search."""

from typing import Any

from rest_framework import serializers

from analysis.studies.serializers import StudySummarySerializer, strings_field
from sites.models import Transmitter


class AirportTaskSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    detail = serializers.CharField()
    path = serializers.CharField(help_text="The page on which to do it.")


class StationCountSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    conflicts = serializers.IntegerField()


class SinceLastStudySerializer(serializers.Serializer[Any]):
    studied_at = serializers.DateTimeField()
    new = serializers.IntegerField()
    worse = serializers.IntegerField()
    cleared = serializers.IntegerField()
    added = strings_field()
    changed = strings_field()
    removed = strings_field()
    criteria_changed = serializers.BooleanField()
    pairs_changed = serializers.BooleanField()


class DisturbedReceiverSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    licensee = serializers.CharField(allow_blank=True)
    state = serializers.ChoiceField(["conflict", "doubt", "warning"])
    accepted = serializers.BooleanField(source="is_accepted", help_text="All its conflicts are.")
    disturbed_s_per_hour = serializers.FloatField(
        source="seconds", allow_null=True, help_text="Accepted conflicts included. Null from engine 1.0."
    )
    cautious_s_per_hour = serializers.FloatField(source="cautious_seconds", allow_null=True)
    sentence = serializers.CharField()
    sound = serializers.CharField(allow_blank=True)
    sources = strings_field()
    worst_excess_db = serializers.FloatField(allow_null=True, help_text="Of its open conflicts, if it has any.")
    conflict_count = serializers.IntegerField()
    accepted_count = serializers.IntegerField()
    warning_count = serializers.IntegerField()


class DashboardSerializer(serializers.Serializer[Any]):
    summary = serializers.CharField(source="sentence")
    study = StudySummarySerializer(allow_null=True, help_text="The newest that is done.")
    attempt = StudySummarySerializer(allow_null=True, help_text="The newest, whatever its status.")
    notes = strings_field(help_text="What the study does not count.")
    receivers = DisturbedReceiverSerializer(many=True, help_text="Those with open conflicts first, the longest first.")
    open_conflicts = serializers.IntegerField()
    accepted_conflicts = serializers.IntegerField()
    new_conflicts = serializers.IntegerField(help_text="That came or grew in any study, and are still open.")
    tasks = AirportTaskSerializer(many=True)
    since = SinceLastStudySerializer(allow_null=True)
    cause_most = StationCountSerializer(many=True, source="tally.cause_most", default=list)
    suffer_most = StationCountSerializer(many=True, source="tally.suffer_most", default=list)


class IsolationPairSerializer(serializers.Serializer[Any]):
    transmitter = serializers.CharField()
    receiver = serializers.CharField()
    required_db = serializers.FloatField(help_text="What ASRI §1.6 asks.")
    available_db = serializers.FloatField()
    excess_db = serializers.FloatField(help_text="Over 0 is a conflict; under 0 is to spare.")


class IsolationSerializer(serializers.Serializer[Any]):
    pairs = IsolationPairSerializer(many=True)


class MatchSerializer(serializers.Serializer[Any]):
    url = serializers.URLField()
    name = serializers.CharField()


class StationMatchSerializer(MatchSerializer):
    airport = serializers.CharField()
    frequency_mhz = serializers.CharField()
    call_sign = serializers.CharField(allow_blank=True)
    licensee = serializers.CharField(allow_blank=True)
    state = serializers.ChoiceField(Transmitter.State.choices)


class MatchesSerializer(serializers.Serializer[Any]):
    notice = serializers.CharField(allow_blank=True)
    station_count = serializers.IntegerField()
    stations = StationMatchSerializer(many=True)
    licensees = MatchSerializer(many=True)
    airports = MatchSerializer(many=True)
    proposals = MatchSerializer(many=True)
