"""Keeps an airport's new and worse conflicts from study to study, until they are gone."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple, Self

from analysis.rf.results import Cut, Finding, Mechanism
from analysis.studies.results.comparison import Extent, has_grown


class News(NamedTuple):
    """A conflict that came or grew. It is stored with each study that still has it."""

    since: date
    victim: str
    mechanism: Mechanism
    was: Extent | None = None  # before it grew; None for one that came

    @property
    def change(self) -> str:
        return "new" if self.was is None else "worse"

    def to_json(self) -> list[Any]:
        return [self.since.isoformat(), *self[1:]]

    @classmethod
    def from_json(cls, stored: list[Any]) -> Self:
        since, victim, mechanism, was = stored
        return cls(date.fromisoformat(since), victim, mechanism, was and Extent(*was))


def still_news(
    news: Mapping[str, News], conflicts: Mapping[str, Finding], hidden: Mapping[Cut, float]
) -> dict[str, News]:
    """Without those that have ended or eased back. One that may only lie past the cut of its list stays."""

    def stays(one: News, now: Finding | None) -> bool:
        if now is None:
            return Cut(one.victim, one.mechanism) in hidden
        return one.was is None or has_grown(one.mechanism, Extent.of(now), one.was)

    return {key: one for key, one in news.items() if stays(one, conflicts.get(key))}
