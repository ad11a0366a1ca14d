"""Adding a licensee, and changing its name or contact."""

from collections.abc import Collection, Mapping
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction

from sites.airports.models import Airport
from sites.airports.workflow import waiting_proposals
from sites.audit.log import event, log, log_all
from sites.base.db import insert_all, save_unique
from sites.base.inputs import Input, read_inputs, read_reason, text
from sites.base.mail import MAX_ADDRESS_LENGTH
from sites.base.values import parse_text
from sites.base.values.text import folded, quoted
from sites.base.versions import Seen, require_version, write_fields
from sites.errors import FieldErrors, InputError
from sites.licensees.models import Licensee, OtherName
from sites.people.access import Viewer, access_of, require


def _read_email(value: object) -> str:
    address = parse_text(value, MAX_ADDRESS_LENGTH)
    try:
        validate_email(address)
    except ValidationError:
        raise InputError(f"{quoted(value)} is not an e-mail address.") from None
    return address


NAME = text("name", "Name", 200, "The organisation that holds the licences, as it should stand on an antenna tag.")
CONTACT = (
    text(
        "contact_name", "Contact", 150, "The person or desk that a neighbour should call about interference.", blank=""
    ),
    text("contact_phone", "Telephone", 40, blank=""),
    Input("contact_email", "E-mail", _read_email, blank=""),
)
INPUTS = (NAME, *CONTACT)


def facts_of(licensee: Licensee) -> dict[str, Any]:
    return {one.name: getattr(licensee, one.name) for one in INPUTS}


def may_edit(user: Viewer, licensee: Licensee) -> bool:
    return access_of(user).speaks_for(licensee.pk) or may_rename(user, licensee)


def may_rename(user: Viewer, licensee: Licensee) -> bool:
    """A coordinator looks after the licensees at their own airports, and those that have no station yet."""
    access, stations = access_of(user), licensee.transmitters.current()
    if access.is_administrator or not access.is_coordinator:
        return access.is_administrator
    return stations.filter(airport__in=access.coordinated_airport_ids).exists() or not stations.exists()


def require_editor(user: Viewer, licensee: Licensee) -> None:
    require(
        may_edit(user, licensee), "Only its members, or a coordinator where it has a station, may change a licensee."
    )


def find_licensee(name: str) -> Licensee | None:
    """By its name or one of its other names, without case."""
    return Licensee.objects.named(name)


@transaction.atomic
def create_licensee(raw: Mapping[str, object], *, actor: User, reason: object = "") -> Licensee:
    require(access_of(actor).is_coordinator, "Only a coordinator may add a licensee.")
    licensee = Licensee(**read_inputs(raw, INPUTS))
    _save_under_a_free_name(licensee)
    why = read_reason(reason)
    log(actor, "licensee.created", licensee, licensee_id=licensee.pk, after=facts_of(licensee), reason=why)
    return licensee


@transaction.atomic
def change_licensee(
    licensee: Licensee, raw: Mapping[str, object], *, actor: User, reason: object = "", seen: Seen = None
) -> None:
    require_editor(actor, licensee)
    values = read_inputs(raw, INPUTS, partial=True)
    if values.get("name", licensee.name) == licensee.name:
        values.pop("name", None)
    else:
        require(may_rename(actor, licensee), "Only a coordinator may rename a licensee.")
        Airport.objects.all().lock()  # studies name who pays, at any airport where it is or is about to be
    licensee.refresh_from_db(from_queryset=Licensee.objects.select_for_update(no_key=True))
    require_version(licensee, seen)
    before = facts_of(licensee)
    if before | values == before:
        return
    write_fields(licensee, {name: value for name, value in values.items() if name != "name"})
    if "name" in values:
        licensee.name = values["name"]
        _save_under_a_free_name(licensee)
        # Where it takes one of its other names, the two change places.
        for other in licensee.other_names.all():
            if folded(other.name) == folded(licensee.name):
                other.name = before["name"]
                other.save()
        applying_at = {waiting.airport_id for waiting in waiting_proposals() if waiting.licensee_id == licensee.pk}
        Airport.objects.filter(
            pk__in=applying_at | set(licensee.transmitters.values_list("airport", flat=True))
        ).mark_changed()
    licensee.transmitters.all().mark_updated()  # its name and contact are in their rows
    after, why = before | values, read_reason(reason)
    log(actor, "licensee.changed", licensee, licensee_id=licensee.pk, before=before, after=after, reason=why)


def licensees_named(names: Collection[str], actor: User | None, reason: str) -> dict[str, Licensee]:
    """These licensees by each name's `casefold()`, after making those that do not exist yet."""
    known = _by_folded_name(names, actor, reason)
    spellings = [*names, *(licensee.name for licensee in known.values())]
    return {name.casefold(): known[folded(name)] for name in spellings}


def _by_folded_name(names: Collection[str], actor: User | None, reason: str) -> dict[str, Licensee]:
    spelled_alike = Licensee.objects.filter(name__in=names)
    on_file = spelled_alike if len(spelled_alike) == len(names) else Licensee.objects.all()
    known = {folded(licensee.name): licensee for licensee in on_file}
    count = len(known)
    if len(spelled_alike) != len(names):
        known |= {folded(other.name): other.licensee for other in OtherName.objects.select_related("licensee")}
    new = {folded(name): Licensee(name=name) for name in sorted(names) if folded(name) not in known}
    if not new:
        return known
    try:
        with transaction.atomic():
            insert_all([new[key] for key in sorted(new)])
    except IntegrityError:
        if Licensee.objects.count() == count:
            raise
        return _by_folded_name(names, actor, reason)  # a change at another airport made one of them meanwhile
    log_all(
        event(actor, "licensee.created", made, licensee_id=made.pk, after={"name": made.name}, reason=reason)
        for made in new.values()
    )
    return known | new


def _save_under_a_free_name(licensee: Licensee) -> None:
    taken = FieldErrors({"name": f"{licensee.name} is on file already."})
    holder = find_licensee(licensee.name)
    if holder and holder != licensee:
        is_other = folded(holder.name) != folded(licensee.name)
        raise FieldErrors({"name": f"{licensee.name} is another name of {holder}."}) if is_other else taken
    save_unique(licensee, taken)
