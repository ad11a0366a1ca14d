"""Regular expressions that are compiled when first used. A plain table needs few of the many here."""

import re
from typing import Any, cast


class _Lazy:
    def __init__(self, pattern: str, flags: int) -> None:
        self._arguments = pattern, flags

    def __getattr__(self, name: str) -> Any:
        vars(self)[name] = found = getattr(re.compile(*self._arguments), name)
        return found


def regex(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """Use its own methods: the functions of `re` do not take it."""
    return cast(re.Pattern[str], _Lazy(pattern, flags))
