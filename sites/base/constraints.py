"""Database checks that several models share."""

from collections.abc import Iterable

from django.db.models import CheckConstraint, Q


def within(field: str, low: float, high: float) -> CheckConstraint:
    """NULL passes. NaN does not: PostgreSQL sorts it above every number."""
    return CheckConstraint(
        name=f"%(class)s_{field}_range",
        condition=Q(**{f"{field}__gte": low, f"{field}__lte": high}),
        violation_error_message=f"{field} must be between {low:g} and {high:g}.",
    )


def one_of(field: str, values: Iterable[str]) -> CheckConstraint:
    return CheckConstraint(name=f"%(class)s_{field}_known", condition=Q(**{f"{field}__in": list(values)}))


def both_or_neither(first: str, second: str) -> CheckConstraint:
    def null(is_null: bool) -> Q:
        return Q(**{f"{first}__isnull": is_null, f"{second}__isnull": is_null})

    return CheckConstraint(name=f"%(class)s_{first}_paired", condition=null(True) | null(False))
