"""The licences that have to be renewed, by the same days as the installation rule."""

from datetime import datetime, time, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from analysis.rf.rules.station import RENEWAL_DAYS
from sites.models import Transmitter

_RENEWAL = timedelta(days=RENEWAL_DAYS)


def expiring_licences() -> QuerySet[Transmitter]:
    """The standing transmitters whose licence has expired or soon will, the earliest first."""
    stations = Transmitter.objects.current().exclude(role="receiver")
    return stations.filter(licence_expires__lte=timezone.localdate() + _RENEWAL).order_by("licence_expires", "pk")


def renewal_opens_at(station: Transmitter) -> datetime:
    day = (station.licence_expires or timezone.localdate()) - _RENEWAL
    return datetime.combine(day, time(12), timezone.get_current_timezone())


def expiry_sentence(station: Transmitter) -> str:
    """A date that was given as a month or a year is told as that."""
    today = timezone.localdate()
    day = station.licence_expires or today
    licence = f"Licence {station.licence}" if station.licence else "Its licence"
    if partial := station.partial_dates.get("licence_expires"):
        return f"{licence} runs out in {partial}; the day is not on file."
    return f"{licence} {'expired' if day < today else 'expires'} on {day.day} {day:%b %Y}."
