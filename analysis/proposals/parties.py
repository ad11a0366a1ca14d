"""Which airport and licensee a new proposal is for, from what was typed."""

from django.db.models import QuerySet

from sites.base.values.text import nearest, quoted
from sites.errors import FieldErrors
from sites.models import Airport, Licensee
from sites.people.access import Viewer, access_of, require


def airports_open_to(user: Viewer) -> QuerySet[Airport]:
    access, airports = access_of(user), Airport.objects.visible_to(user)
    return (
        airports
        if access.is_member or access.is_administrator
        else airports.filter(pk__in=access.coordinated_airport_ids)
    )


def licensees_open_to(user: Viewer) -> QuerySet[Licensee]:
    access, licensees = access_of(user), Licensee.objects.visible_to(user)
    return licensees if access.is_coordinator else licensees.filter(pk__in=access.licensee_ids)


def require_may_propose(user: Viewer) -> None:
    access = access_of(user)
    require(access.is_member or access.is_coordinator, "Only a licensee's member or a coordinator may propose.")


def find_parties(user: Viewer, airport_code: str, licensee_name: str) -> tuple[Airport, Licensee]:
    """The licensee may be left out by the member of just one."""
    require_may_propose(user)
    errors = {}
    airport = Airport.objects.visible_to(user).with_code(airport_code)
    if airport is None:
        errors["airport"] = f"There is no airport {quoted(airport_code)} on file."
    licensees, own = Licensee.objects.visible_to(user), access_of(user).licensee_ids
    if not licensee_name:
        licensee = licensees.filter(pk__in=own).first() if len(own) == 1 else None
    else:
        licensee = licensees.filter(name__iexact=" ".join(licensee_name.split())).first()
    if licensee is None and not licensee_name:
        errors["licensee"] = "Name the licensee who applies."
    elif licensee is None:
        names = nearest(licensee_name, list(licensees_open_to(user).values_list("name", flat=True)))
        hint = "".join(f" Did you mean {name}?" for name in names)
        errors["licensee"] = f"There is no licensee {quoted(licensee_name)} on file.{hint}"
    if airport is None or licensee is None:
        raise FieldErrors(errors)
    return airport, licensee
