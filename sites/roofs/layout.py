"""An airport's roofs and gates in feet east and north of its reference point, for maps and searches."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sites.airports.models import Airport
from sites.base.filters import natural_order
from sites.roofs import geometry


@dataclass(frozen=True)
class LocalRoof:
    """A roof whose `area` is a shapely shape in feet."""

    id: int | None
    name: str
    area: geometry.Area
    height_ft: float | None = None
    height_is_estimate: bool = False

    @property
    def centre(self) -> geometry.Pair:
        return geometry.centre_of(self.area)

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "name": self.name,
            "height_ft": self.height_ft,
            "height_is_estimate": self.height_is_estimate,
            "centre": [round(feet, 1) for feet in self.centre],
            "polygons": geometry.rings_of(self.area, places=1),
        }


@dataclass(frozen=True)
class LocalGate:
    """A gate, in feet."""

    id: int | None
    name: str
    east_ft: float
    north_ft: float
    roof_id: int | None = None

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"east_ft": round(self.east_ft, 1), "north_ft": round(self.north_ft, 1)}


@dataclass(frozen=True)
class Layout:
    """Roofs and gates in the order of their names. Whatever shows them must show `credit` too."""

    roofs: tuple[LocalRoof, ...] = ()
    gates: tuple[LocalGate, ...] = ()
    credit: str = ""

    def roof_at(self, east_ft: float, north_ft: float, within_ft: float = 0) -> LocalRoof | None:
        """The roof that a point is on, or else the nearest within this distance."""
        (index,) = geometry.nearest_areas([r.area for r in self.roofs], np.array([[east_ft, north_ft]]), within_ft)
        return None if index is None else self.roofs[index]

    def as_json(self) -> dict[str, Any]:
        roofs, gates = ([one.as_json() for one in features] for features in (self.roofs, self.gates))
        return {"roofs": roofs, "gates": gates, "credit": self.credit}


def airport_layout(airport: Airport) -> Layout:
    """Load an airport's roofs and gates, in two queries."""
    roofs = sorted(airport.roofs.defer("imported"), key=lambda roof: natural_order(roof.name))
    gates = sorted(airport.gates.defer("imported"), key=lambda gate: natural_order(gate.name))
    if not roofs and not gates:
        return Layout()
    areas = geometry.areas_in_feet(airport.origin, [geometry.area_of(roof.outline) for roof in roofs])
    points = geometry.to_feet(airport.origin, np.array([(g.longitude, g.latitude) for g in gates]).reshape(-1, 2))
    return Layout(
        tuple(LocalRoof(r.pk, r.name, a, r.height_ft, r.height_is_estimate) for r, a in zip(roofs, areas, strict=True)),
        tuple(LocalGate(g.pk, g.name, x, y, g.roof_id) for g, (x, y) in zip(gates, points.tolist(), strict=True)),
        "; ".join(sorted({feature.credit for feature in (*roofs, *gates)} - {""})),
    )
