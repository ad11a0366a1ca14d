"""Many stations as records. No model object is made: those cost several times what the query does."""

from collections import defaultdict

from sites.base.radio import Channel
from sites.stations.models import ANTENNA_FIELDS, TRANSMITTER_FIELDS, FittedFilter, TransmitterQuerySet
from sites.stations.record import FilterChoice, StationRecord

_PLAIN = {
    **{field: field for field in TRANSMITTER_FIELDS},
    **{field: f"antenna__{field}" for field in ANTENNA_FIELDS},
    "airport": "airport__code",
    "antenna": "antenna__name",
}
_OTHERS = (
    *("pk", "frequency_hz", "spacing_hz", "rx_frequency_hz", "rx_spacing_hz"),
    *("licensee__name", "radio__name", "cable__name", "declarations"),
)


def stored_records(stations: TransmitterQuerySet) -> dict[int, StationRecord]:
    """What `as_record` gives for each station, by its key and in the order of the query."""
    rows = list(stations.values_list(*_OTHERS, *_PLAIN.values()))
    filters = _fitted_filters(stations) if rows else {}
    return {
        pk: StationRecord(
            channel=Channel(hz, spacing_hz),
            rx_channel=Channel(rx_hz, rx_spacing_hz) if rx_hz else None,
            licensee=licensee or "",
            radio=radio or "",
            cable=cable or "",
            filters=tuple(filters.get(pk, ())),
            declarations=tuple(sorted(declarations.items())),
            **dict(zip(_PLAIN, plain, strict=True)),
        )
        for pk, hz, spacing_hz, rx_hz, rx_spacing_hz, licensee, radio, cable, declarations, *plain in rows
    }


def _fitted_filters(stations: TransmitterQuerySet) -> dict[int, list[FilterChoice]]:
    filters = defaultdict(list)
    fitted = FittedFilter.objects.filter(transmitter__in=stations)
    for pk, name, notch_hz in fitted.values_list("transmitter", "filter_type__name", "notch_hz"):
        filters[pk].append(FilterChoice(name, notch_hz))
    return filters
