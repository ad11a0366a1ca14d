"""The equipment catalogue as plain figures, from the bundled file or from the database."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from sites.base.values.text import squashed

# One type of radio, filter or cable: its name, its figures, and "source", which says where they come from.
Entry = Mapping[str, Any]


@dataclass(frozen=True)
class Catalogue:
    """The radios, filters and cables, each by name."""

    radios: Mapping[str, Entry]
    filters: Mapping[str, Entry]
    cables: Mapping[str, Entry]
    ties: Mapping[str, str] = field(default_factory=dict)  # a radio type's name, by a make and model's letters alone

    @classmethod
    def of(cls, radios: Iterable[Entry], filters: Iterable[Entry], cables: Iterable[Entry]) -> "Catalogue":
        named = [{entry["name"]: entry for entry in entries} for entries in (radios, filters, cables)]
        return cls(named[0], named[1], named[2])

    def tied_radio(self, model: str) -> str:
        """The type that a coordinator has tied this make and model to, or nothing."""
        return self.ties.get(squashed(model), "")

    def default_radio(self, carrier_hz: int) -> Entry:
        """The radio taken for a station that names none: the default type whose band is nearest to its carrier."""

        def distance_hz(radio: Entry) -> int:
            return int(max(radio["band_low_hz"] - carrier_hz, carrier_hz - radio["band_high_hz"], 0))

        for radio in self._default_radios:
            if radio["band_low_hz"] <= carrier_hz <= radio["band_high_hz"]:
                return radio
        return min(self._default_radios, key=distance_hz)

    @cached_property
    def _default_radios(self) -> list[Entry]:
        return sorted((radio for radio in self.radios.values() if radio["is_default"]), key=lambda radio: radio["name"])


@cache
def bundled_catalogue() -> Catalogue:
    data = json.loads(Path(__file__).with_name("catalogue.json").read_text(encoding="utf-8"))
    return Catalogue.of(data["radios"], data["filters"], data["cables"])
