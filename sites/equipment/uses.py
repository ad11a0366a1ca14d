"""Where a type of equipment is in use: on stations, and in proposals that wait."""

from collections.abc import Iterable

from sites.airports.workflow import WaitingProposal
from sites.equipment.models import CableType, EquipmentType, FilterType
from sites.stations.models import Transmitter, TransmitterQuerySet


def stations_with(equipment: EquipmentType) -> TransmitterQuerySet:
    """Those that name it, decommissioned ones included."""
    stations = Transmitter.objects.all()
    if isinstance(equipment, FilterType):
        return stations.filter(pk__in=equipment.fitted.values("transmitter"))
    return stations.filter(**{"cable" if isinstance(equipment, CableType) else "radio": equipment})


def proposals_with(equipment: EquipmentType, proposals: Iterable[WaitingProposal]) -> list[WaitingProposal]:
    return [proposal for proposal in proposals if equipment.name in proposal.equipment]


def carriers_on_default_radios(proposals: Iterable[WaitingProposal]) -> set[tuple[int, int]]:
    """(airport id, carrier in Hz) of every station that names no radio."""
    standing = Transmitter.objects.current().filter(radio=None).values_list("airport", "frequency_hz")
    return {*standing, *((one.airport_id, hz) for one in proposals for hz in one.default_radio_carriers_hz)}
