"""For tests that look for a short word or figure that must not be there."""

import re

_CSRF_TOKEN = r'(?<=name="csrfmiddlewaretoken" value=")\w+'
_SECONDS = r"(?<=[T ]\d\d:\d\d:)\d\d\.\d+"


def without_chance(text):
    """The text less its CSRF tokens, which may spell any word, and its times' seconds, which may give any figure."""
    return re.sub(f"{_CSRF_TOKEN}|{_SECONDS}", "", text)
