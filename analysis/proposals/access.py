"""Who may propose, at which airport and for which licensee, and who may act on a proposal."""

from django.contrib.auth.models import User
from django.db.models import QuerySet

from analysis.proposals.models import Proposal, Side
from sites.airports.models import AirportQuerySet
from sites.base.values.text import nearest, quoted
from sites.errors import FieldErrors
from sites.models import Airport, Licensee
from sites.people.access import Viewer, access_of, require


def airports_open_to(user: Viewer) -> AirportQuerySet:
    access, airports = access_of(user), Airport.objects.visible_to(user)
    sees_all = access.is_member or access.is_administrator
    return airports if sees_all else airports.filter(pk__in=access.coordinated_airport_ids)


def licensees_open_to(user: Viewer) -> QuerySet[Licensee]:
    access, licensees = access_of(user), Licensee.objects.visible_to(user)
    return licensees if access.is_coordinator else licensees.filter(pk__in=access.licensee_ids)


def require_may_propose(user: Viewer) -> None:
    access = access_of(user)
    require(access.is_member or access.is_coordinator, "Only a licensee's member or a coordinator may propose.")


def find_parties(user: Viewer, airport_code: str, licensee_name: str) -> tuple[Airport, Licensee]:
    """Find a new proposal's airport and licensee from what was typed. A member of just one may leave it out."""
    require_may_propose(user)
    errors = {}
    airport = Airport.objects.visible_to(user).with_code(airport_code)
    if airport is None:
        errors["airport"] = f"There is no airport {quoted(airport_code)} on file."
    licensees, own = Licensee.objects.visible_to(user), access_of(user).licensee_ids
    if not licensee_name:
        licensee = licensees.filter(pk__in=own).first() if len(own) == 1 else None
    else:
        licensee = licensees.named(licensee_name)
    if licensee is None and not licensee_name:
        errors["licensee"] = "Name the licensee who applies."
    elif licensee is None:
        names = nearest(licensee_name, list(licensees_open_to(user).values_list("name", flat=True)))
        hint = "".join(f" Did you mean {name}?" for name in names)
        errors["licensee"] = f"There is no licensee {quoted(licensee_name)} on file.{hint}"
    if airport is None or licensee is None:
        raise FieldErrors(errors)
    return airport, licensee


def may_apply(user: Viewer, airport_id: int, licensee_id: int) -> bool:
    """Whether the user may act as the applicant. A coordinator may, as for a licensee that has no account."""
    access = access_of(user)
    return access.speaks_for(licensee_id) or access.coordinates(airport_id)


def require_party(user: Viewer, proposal: Proposal) -> None:
    allowed = may_apply(user, proposal.airport_id, proposal.licensee_id)
    require(allowed, "Only the applicant or a coordinator of this airport may do that.")


def side_of(user: Viewer, proposal: Proposal) -> Side:
    return Side.APPLICANT if access_of(user).speaks_for(proposal.licensee_id) else Side.COORDINATOR


def require_applicant(actor: User, airport: Airport, licensee: Licensee) -> None:
    require(may_apply(actor, airport.pk, licensee.pk), f"You may not apply for {licensee} at {airport}.")
