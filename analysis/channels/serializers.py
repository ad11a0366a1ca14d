"""The JSON of a channel, of its use at other airports, and of a network on it."""

from typing import Any

from rest_framework import serializers


class OtherAirportSerializer(serializers.Serializer[Any]):
    """A warning that a channel is in use at another airport, nearer than the assumed reuse distance."""

    airport = serializers.CharField(allow_null=True, help_text="Null if you may not see it.")
    station = serializers.CharField(allow_null=True, help_text="The station there. Null likewise.")
    distance_nm = serializers.FloatField(help_text="Between the two airports' reference points.")
    needed_nm = serializers.FloatField(allow_null=True, help_text="Null unless you oversee that airport.")
    own_station = serializers.CharField(help_text="The station at this airport.")
    frequency_mhz = serializers.CharField(help_text="That station's channel.")


class TouchedAirportSerializer(serializers.Serializer[Any]):
    airport = serializers.CharField(allow_null=True, help_text="Null if you may not see it.")
    distance_nm = serializers.FloatField()
    stations = serializers.ListField(child=serializers.CharField())


class NetworkedChannelSerializer(serializers.Serializer[Any]):
    """A networked channel of a proposed station, with the airports that a change of it touches today."""

    station = serializers.CharField()
    network = serializers.CharField()
    frequency_mhz = serializers.CharField()
    given_up = serializers.BooleanField(help_text="The proposal itself leaves it. Otherwise only a plan would.")
    airports = TouchedAirportSerializer(many=True)


class ChannelStationSerializer(serializers.Serializer[Any]):
    """To a licensee, what a rival's antenna tag does not show is null."""

    id = serializers.IntegerField()
    name = serializers.CharField()
    licensee = serializers.CharField(allow_blank=True)
    frequency_mhz = serializers.CharField(help_text="Its own channel, which may only overlap this one.")
    approved_only = serializers.BooleanField(allow_null=True, help_text="Approved, and not yet inspected.")
    network = serializers.CharField(allow_null=True, allow_blank=True)
    coverage = serializers.CharField(allow_null=True)
    coverage_assumed = serializers.BooleanField(allow_null=True)
    radius_nm = serializers.FloatField(allow_null=True)


class ChannelAirportSerializer(serializers.Serializer[Any]):
    airport = serializers.CharField(source="airport.code")
    name = serializers.CharField(source="airport.name")
    latitude = serializers.FloatField(source="airport.latitude")
    longitude = serializers.FloatField(source="airport.longitude")
    stations = ChannelStationSerializer(many=True)


class UnseenUseSerializer(serializers.Serializer[Any]):
    distance_nm = serializers.IntegerField()
    from_airport = serializers.CharField(help_text="The nearest of your own airports.")


class ChannelUsageSerializer(serializers.Serializer[Any]):
    frequency_mhz = serializers.CharField()
    frequency_hz = serializers.IntegerField(source="channel.carrier_hz")
    spacing_hz = serializers.IntegerField(source="channel.spacing_hz")
    usually_data_link = serializers.BooleanField(help_text="It is on the default list of data_link_hz.")
    airports = ChannelAirportSerializer(many=True)
    nearest_unseen = UnseenUseSerializer(
        allow_null=True, help_text="The nearest use at an airport that you may not see."
    )
