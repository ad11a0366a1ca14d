"""Mails each holder once about a licence that is soon to expire."""

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from analysis.proposals.licences import expiring_licences, expiry_sentence
from analysis.proposals.services.correspondence import members_of, reply_address
from analysis.proposals.wording import titled_list
from analysis.upkeep.models import LicenceReminder
from sites.base.mail import absolute_url, queue_mail
from sites.models import Licensee, Transmitter


def remind_licence_holders() -> None:
    """Mail each holder its stations, in one mail for each person to reply to. One with no address waits for one."""
    for licensee in Licensee.objects.filter(pk__in=_unreminded().values("licensee")):
        if any(addresses := members_of(licensee)):
            _remind(licensee, addresses)


@transaction.atomic
def _remind(licensee: Licensee, addresses: list[str]) -> None:
    list(Licensee.objects.select_for_update(no_key=True).filter(pk=licensee.pk))  # against a second sweeper
    stations = list(_unreminded().filter(licensee=licensee).select_related("airport"))
    LicenceReminder.objects.bulk_create(
        LicenceReminder(station=one, expires_on=one.licence_expires) for one in stations if one.licence_expires
    )
    replies = {airport_id: reply_address(airport_id) for airport_id in {one.airport_id for one in stations}}
    subject = "[AFC] A licence is due for renewal"
    advice = "Once it is renewed, give the new date to the airport's coordinator, or propose it as a change."
    for reply_to in sorted(set(replies.values())):
        its = [one for one in stations if replies[one.airport_id] == reply_to]
        lines = [f"{one.name} at {one.airport}. {expiry_sentence(one)}" for one in its]
        body = "\n\n".join([titled_list(f"Licences of {licensee} to renew", lines), advice, absolute_url("/inbox/")])
        queue_mail(addresses, subject, body, reply_to=reply_to, about=licensee, party=licensee.name)


def _unreminded() -> QuerySet[Transmitter]:
    sent = LicenceReminder.objects.filter(station=OuterRef("pk"), expires_on=OuterRef("licence_expires"))
    today = timezone.localdate()
    # A month or a year is stored as its first day.
    may_still_run = Q(partial_dates__has_key="licence_expires", licence_expires__year=today.year)
    return expiring_licences().filter(~Exists(sent), Q(licence_expires__gte=today) | may_still_run)
