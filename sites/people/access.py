"""Who may see and do what. Every model's `visible_to(user)` is written in terms of this."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import AbstractBaseUser, AnonymousUser, User
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpRequest

Viewer = AbstractBaseUser | AnonymousUser
FEW_AIRPORTS = 50  # past this, building a list of ids into each query costs more than the query


@dataclass(frozen=True)
class Access:
    """What one user's roles allow."""

    is_administrator: bool = False
    coordinated_airport_ids: frozenset[int] = frozenset()
    overseen_airport_ids: frozenset[int] = frozenset()  # coordinated or read-only: seen in full
    licensee_ids: frozenset[int] = frozenset()
    overseen_airports: Iterable[Any] = ()  # the same ids for a filter: a subquery where they are many
    coordinated_airports: Iterable[Any] = ()

    @property
    def is_coordinator(self) -> bool:
        return self.is_administrator or bool(self.coordinated_airport_ids)

    @property
    def is_overseer(self) -> bool:
        return self.is_administrator or bool(self.overseen_airport_ids)

    @property
    def is_member(self) -> bool:
        return bool(self.licensee_ids)

    @property
    def has_role(self) -> bool:
        return self.is_overseer or self.is_member

    def coordinates(self, airport_id: int) -> bool:
        return self.is_administrator or airport_id in self.coordinated_airport_ids

    def oversees(self, airport_id: int) -> bool:
        return self.is_administrator or airport_id in self.overseen_airport_ids

    def speaks_for(self, licensee_id: int | None) -> bool:
        return licensee_id in self.licensee_ids

    def sees_in_full(self, airport_id: int, licensee_id: int | None) -> bool:
        """What `scope` says, of one row."""
        return self.oversees(airport_id) or self.speaks_for(licensee_id)

    def scope(self, *, airport: str, licensee: str = "") -> Q:
        """The rows seen in full: those at an overseen airport, and those of one's own licensee.

        The arguments are the lookups that lead from the model to its airport and its licensee.
        """
        if self.is_administrator:
            return Q()
        overseen = Q(**{f"{airport}__in": self.overseen_airports})
        return overseen | Q(**{f"{licensee}__in": self.licensee_ids}) if licensee else overseen


def access_of(user: Viewer) -> Access:
    """The user's access, read once for each user object, which lives for one request."""
    if not isinstance(user, User) or not user.is_active:
        return Access()
    if not hasattr(user, "_access"):
        setattr(user, "_access", _read_access(user))  # noqa: B010  (set through the request's lazy user)
    access: Access = getattr(user, "_access")  # noqa: B009
    return access


def _read_access(user: User) -> Access:
    roles = list(user.roles.values_list("kind", "airport_id", "licensee_id"))
    overseen = frozenset(airport for _, airport, _ in roles if airport)
    coordinated = frozenset(airport for kind, airport, _ in roles if kind == "coordinator")
    are_few = len(overseen) <= FEW_AIRPORTS
    return Access(
        is_administrator=user.is_superuser,
        coordinated_airport_ids=coordinated,
        coordinated_airports=coordinated if are_few else user.roles.filter(kind="coordinator").values("airport"),
        overseen_airport_ids=overseen,
        overseen_airports=overseen if are_few else user.roles.exclude(airport=None).values("airport"),
        licensee_ids=frozenset(licensee for _, _, licensee in roles if licensee),
    )


def require(allowed: bool, refusal: str) -> None:
    """Refuse with a 403 unless it is allowed."""
    if not allowed:
        raise PermissionDenied(refusal)


def require_coordinator(user: Viewer, airport_id: int) -> None:
    require(access_of(user).coordinates(airport_id), "Only a coordinator of this airport may do that.")


def signed_in(request: Any) -> User:
    """The user of a page or API request that has passed the login check."""
    user = request.user
    if not isinstance(user, User):
        raise PermissionDenied("Log in first.")
    return user


def template_context(request: HttpRequest) -> dict[str, Any]:
    return {"access": access_of(getattr(request, "user", AnonymousUser()))}
