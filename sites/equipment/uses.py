"""Where a type of equipment is in use: on stations, and in proposals that wait."""

from collections.abc import Iterable

from sites.equipment.models import CableType, EquipmentType, FilterType
from sites.stations.models import Transmitter, TransmitterQuerySet
from sites.stations.record import StationRecord
from sites.waiting import Waiting


def stations_with(equipment: EquipmentType) -> TransmitterQuerySet:
    """Those that name it, decommissioned ones included."""
    stations = Transmitter.objects.all()
    if isinstance(equipment, FilterType):
        return stations.filter(pk__in=equipment.fitted.values("transmitter"))
    return stations.filter(**{"cable" if isinstance(equipment, CableType) else "radio": equipment})


def proposals_with(equipment: EquipmentType, proposals: Iterable[Waiting]) -> list[Waiting]:
    def names_it(record: StationRecord) -> bool:
        if isinstance(equipment, FilterType):
            return any(choice.name == equipment.name for choice in record.filters)
        return equipment.name == (record.cable if isinstance(equipment, CableType) else record.radio)

    return [proposal for proposal in proposals if any(map(names_it, proposal.records))]


def carriers_on_default_radios(proposals: Iterable[Waiting]) -> set[tuple[int, int]]:
    """(airport id, carrier in Hz) of every station that names no radio."""
    standing = Transmitter.objects.current().filter(radio=None).values_list("airport", "frequency_hz")
    proposed = ((proposal.airport_id, record) for proposal in proposals for record in proposal.records)
    return {
        *standing,
        *((airport_id, record.channel.carrier_hz) for airport_id, record in proposed if not record.radio),
    }
