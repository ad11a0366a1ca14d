"""What a reader may know of a station at another airport."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from analysis.channels.users import Use
from analysis.channels.wording import nameless
from analysis.rf.results import Reuse
from sites.models import Airport
from sites.people.access import Viewer, access_of


class Sight:
    """An overseer of that airport sees all, a licensee the antenna tag, and anyone else only the distance."""

    def __init__(self, user: Viewer) -> None:
        self._access = access_of(user)

    def warnings(self, warnings: Iterable[Reuse]) -> tuple[Reuse, ...]:
        """Several stations at an airport that the reader may not see are told as one."""
        return tuple(dict.fromkeys(map(self._warning, warnings)))

    def is_open(self, use: Use) -> bool:
        return self._access.sees_in_full(use.airport_id, use.licensee_id)

    def sees(self, use: Use) -> bool:
        return self.is_open(use) or (self._access.is_member and use.is_on_tag)

    def _warning(self, reuse: Reuse) -> Reuse:
        if self._access.is_administrator or reuse.airport in self._overseen_codes:
            return reuse
        # The needed distance would tell the station's coverage.
        return replace(reuse, needed_nm=math.nan) if self._access.is_member else nameless(reuse)

    @cached_property
    def _overseen_codes(self) -> frozenset[str]:
        return frozenset(Airport.objects.filter(self._access.scope(airport="pk")).values_list("code", flat=True))
