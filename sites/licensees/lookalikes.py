"""Catch "ACME Air" beside "Acme Air Inc." before it becomes a second licensee."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from sites.base.values.text import quoted, squashed
from sites.errors import InputError

# Words that come and go in one organisation's name.
_LEGAL_FORMS = re.compile(r"inc|incorporated|llc|llp|lp|ltd|limited|corp|corporation|co|company|plc|gmbh|ag|sa|the|and")
_TRADES = re.compile(r"air|airlines?|airways?|lines?|aviation")
_MAX_NAMES_FOR_TYPOS = 5000  # each name is indexed once for each of its letters


@dataclass
class Spellings:
    chosen: dict[str, str] = field(default_factory=dict)  # every name in the file -> the name to use
    doubtful: dict[str, list[str]] = field(default_factory=dict)  # a name in the file -> those that it resembles


def settle_names(typed: Iterable[str], on_file: Iterable[str], answers: Mapping[str, str]) -> Spellings:
    """Names that differ only in case are one. A name that resembles one on file, or an earlier one, is doubtful."""
    names = list(dict.fromkeys(typed))
    known = {name.casefold(): name for name in on_file}
    allowed = {name.casefold(): name for name in reversed(names)} | known
    answered = {name.casefold(): answer for name, answer in answers.items()}
    typos = len(allowed) <= _MAX_NAMES_FOR_TYPOS
    spellings, index = Spellings(), {}
    if allowed.keys() - known.keys():
        index = {key: name for name in reversed(known.values()) for key in _keys(name, typos)}
    for name in names:
        folded = name.casefold()
        if folded in answered:
            if answered[folded].casefold() not in allowed:
                raise InputError(f"{quoted(answered[folded])} is no licensee on file or in the table.")
            spellings.chosen[name] = allowed[answered[folded].casefold()]
            continue
        spellings.chosen[name] = allowed[folded]
        if folded in known or name != allowed[folded]:
            continue
        keys = _keys(name, typos)
        if alike := list(dict.fromkeys(index[key] for key in keys if key in index)):
            spellings.doubtful[name] = alike[:3]
        else:
            index.update(dict.fromkeys(keys, name))
    return spellings


def _keys(name: str, typos: bool) -> list[str]:
    """Two names are alike if they share a key. The first keys are the closest likenesses."""
    words = [word for part in re.split(r"[\s,/&()-]+", name) if (word := squashed(part))]
    plain = [word for word in words if not _LEGAL_FORMS.fullmatch(word)] or words
    core = plain[:1] + [word for word in plain[1:] if not _TRADES.fullmatch(word)]
    keys = ["".join(plain), "".join(core)]
    for place, word in enumerate(plain if typos else ()):
        # One slip in a long word; "Airline 1" and "Airline 2", or "Ramp A" and "Ramp B", are not slips.
        if len(word) >= 5 and word.isalpha():
            before, after = "".join(plain[:place]), "".join(plain[place + 1 :])
            keys += [before + word[:cut] + word[cut + 1 :] + after for cut in range(len(word))]
    return [key for key in keys if key]
