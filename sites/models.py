"""Every model of this app; each lives with its subject."""

from sites.airports.models import Airport, Runway
from sites.api.models import IdempotentRequest
from sites.equipment.models import CableType, FilterType, RadioType
from sites.importing.models import Import
from sites.jobs.models import Worker
from sites.licensees.models import Licensee
from sites.mail.models import Mail
from sites.people.models import AccessRequest, ApiToken, Invitation, Role
from sites.record.models import Event
from sites.stations.models import Antenna, AntennaPair, FittedFilter, Transmitter

__all__ = [
    "AccessRequest",
    "Airport",
    "Antenna",
    "AntennaPair",
    "ApiToken",
    "CableType",
    "Event",
    "FilterType",
    "FittedFilter",
    "IdempotentRequest",
    "Import",
    "Invitation",
    "Licensee",
    "Mail",
    "RadioType",
    "Role",
    "Runway",
    "Transmitter",
    "Worker",
]
