"""Catch "ACME Air" beside "Acme Air Inc." before it becomes a second licensee."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from sites.base.values.text import quoted, squashed
from sites.errors import InputError

# Words that come and go in one organisation's name.
_LEGAL_FORMS = re.compile(r"inc|incorporated|llc|llp|lp|ltd|limited|corp|corporation|co|company|plc|gmbh|ag|sa|the|and")
_TRADES = re.compile(r"air|airlines?|airways?|lines?|aviation")
_SHORT = re.compile(r"[A-Z]{2,4}")
_MAX_NAMES_FOR_TYPOS = 5000  # each name is indexed once for each of its letters


@dataclass
class Spellings:
    chosen: dict[str, str] = field(default_factory=dict)  # every name in the file -> the name to use
    doubtful: dict[str, list[str]] = field(default_factory=dict)  # a name in the file -> those that it resembles
    short_for: dict[str, list[str]] = field(default_factory=dict)  # "BRV" -> the names that it may abbreviate

    def likely(self, name: str) -> list[str]:
        return self.doubtful.get(name) or self.short_for.get(name, [])


def settle_names(
    typed: Iterable[str],
    on_file: Iterable[str],
    answers: Mapping[str, str],
    other_names: Mapping[str, str] | None = None,
) -> Spellings:
    """Names that differ only in case are one. A name that resembles one on file, or an earlier one, is doubtful.

    `other_names` gives the licensee that each of those on file stands for.
    """
    names = list(dict.fromkeys(typed))
    known = {name.casefold(): name for name in on_file}
    known |= {other.casefold(): name for other, name in (other_names or {}).items()}
    # Of "ALPHA AIR" and "Alpha Air", the second is kept.
    allowed = {name.casefold(): name for name in sorted(names, key=str.isupper)[::-1]} | known
    answered = {name.casefold(): answer for name, answer in answers.items()}
    typos = len(allowed) <= _MAX_NAMES_FOR_TYPOS
    spellings, index = Spellings(), {}
    seen: set[str] = set()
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
        if folded in known or folded in seen:
            continue
        seen.add(folded)
        name = allowed[folded]
        keys = _keys(name, typos)
        if alike := list(dict.fromkeys(index[key] for key in keys if key in index)):
            spellings.doubtful[name] = alike[:3]
        else:
            index.update(dict.fromkeys(keys, name))
    for name, chosen in spellings.chosen.items():  # it may be given to a name that is itself given to a third
        spellings.chosen[name] = _followed(chosen, answered, allowed)
    if typos:
        full = sorted(set(spellings.chosen.values()) - spellings.doubtful.keys() | set(known.values()))
        for name in (name for name in full if _SHORT.fullmatch(name) and name.casefold() not in known | answered):
            if longer := [other for other in full if _abbreviates(name, other)]:
                spellings.short_for[name] = longer[:3]
    return spellings


def _followed(name: str, answered: Mapping[str, str], allowed: Mapping[str, str]) -> str:
    """Where the answers lead from this name. Names that are given to each other all become the first of them."""
    path = [name]
    while (step := allowed.get(answered.get(path[-1].casefold(), "").casefold(), path[-1])) not in path:
        path.append(step)
    return min(path[path.index(step) :])


def _abbreviates(short: str, name: str) -> bool:
    """Such as "BRV" or "BA" for "Bravo Airways": the first letter, and then others in their order."""
    letters = iter(name.upper())
    return len(name) > len(short) + 1 and name[0].upper() == short[0] and all(letter in letters for letter in short)


def plain_name(name: str) -> str:
    """The name without case, punctuation and legal form."""
    return "".join(_keys(name, typos=False)[:1]) or name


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
