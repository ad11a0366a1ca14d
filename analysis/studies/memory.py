"""Keeps in memory what is read or worked out from a study's stored result, which never changes once it is done."""

from collections.abc import Callable, Hashable, Iterable, Sized
from functools import wraps
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar

from sites.base.memory import ROW_BYTES, kept, kept_for_each

if TYPE_CHECKING:
    from analysis.studies.models import Study

P = ParamSpec("P")
T = TypeVar("T")
Rows = TypeVar("Rows", bound=Sized)


def input_key(study: "Study") -> Hashable:
    """An id alone is not enough: a restore, or on SQLite a rollback, gives it out again."""
    return study.pk, study.queued_at


def result_key(study: "Study") -> Hashable:
    return study.pk, study.queued_at, study.finished_at


def once_done(
    rows: Callable[[Any], int],
) -> Callable[[Callable[Concatenate["Study", P], T]], Callable[Concatenate["Study", P], T]]:
    """Keep a function's answer for a done study. It must read nothing else, and `rows` says how large the answer is."""

    def decorate(function: Callable[Concatenate["Study", P], T]) -> Callable[Concatenate["Study", P], T]:
        @wraps(function)
        def answer(study: "Study", /, *args: P.args, **kwargs: P.kwargs) -> T:
            if not study.is_done:
                return function(study, *args, **kwargs)
            key = function, result_key(study), args, tuple(kwargs.items())
            return kept(key, lambda: function(study, *args, **kwargs), lambda value: ROW_BYTES * rows(value))

        return answer

    return decorate


def of_each(studies: Iterable["Study"], read: Callable[[list[int]], Iterable[tuple[int, Rows]]]) -> dict[int, Rows]:
    """By id, what `read` gives for each done study. It is asked once, for the ids of those that are not in memory."""
    keys = {study.pk: (read, result_key(study)) for study in studies if study.is_done}
    return kept_for_each(keys, read, lambda rows: ROW_BYTES * len(rows))
