"""The made-up airports' runways, buildings and gates, in feet east and north of their reference points."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sites.base.geometry import to_position
from sites.models import Airport, Gate, Roof
from sites.roofs.inputs import read_outline
from sites.roofs.services import finish_change

CREDIT = "Made-up roofs and gates"
GATES_A_SIDE = 12


class Building(NamedTuple):
    name: str
    west_ft: int
    east_ft: int
    south_ft: int
    north_ft: int
    roof_ft: int
    gate_letter: str = ""

    def gates(self) -> Iterator[tuple[str, float, float]]:
        """Each gate's name and spot: from the south, with odd numbers on the west side, just within the edge."""
        step_ft = (self.north_ft - self.south_ft) / GATES_A_SIDE
        for index in range(2 * GATES_A_SIDE if self.gate_letter else 0):
            east_ft = self.east_ft - 10 if index % 2 else self.west_ft + 10
            yield f"{self.gate_letter}{index + 1}", east_ft, self.south_ft + (index // 2 + 0.5) * step_ft


BUILDINGS = (
    Building("Main terminal", -3300, -2900, -900, 900, 70),
    Building("Concourse A", -2060, -1940, -1300, 1300, 45, "A"),
    Building("Concourse B", -1060, -940, -1300, 1300, 45, "B"),
    Building("Concourse C", -60, 60, -1300, 1300, 40, "C"),
    Building("Concourse D", 940, 1060, -1300, 1300, 40, "D"),
    Building("Concourse E", 1940, 2060, -1300, 1300, 50, "E"),
    Building("Control tower", 3060, 3140, -40, 40, 220),
    Building("Cargo centre", 1500, 3100, -4700, -4400, 35),
    Building("Maintenance hangar", -2800, -1900, 4300, 4700, 80),
    Building("Business aviation terminal", 2200, 2800, 4300, 4500, 25),
    Building("ATC transmitter site", 5000, 5600, 1000, 1400, 30),
    Building("ATC receiver site", -5200, -4800, -1700, -1400, 30),
)

# Under the worked example's antennas, with room for station B to move.
EXAMPLE_BUILDINGS = (
    Building("Terminal", -500, 700, -500, 1200, 20, "A"),
    Building("Cargo shed", -140, 260, -2150, -1850, 20),
)

# name, then east and north of each end
RUNWAYS = (
    ("09L/27R", (-5500, 3000), (5500, 3000)),
    ("09R/27L", (-4500, -3000), (6000, -3000)),
    ("18/36", (-6800, 4000), (-6800, -4000)),
)


def add_buildings(airport: Airport, buildings: Iterable[Building]) -> None:
    """Give an airport these roofs and their gates. Every map of them says that they are made up."""
    for one in buildings:
        west, east, south, north = one.west_ft, one.east_ft, one.south_ft, one.north_ft
        corners = ((west, south), (east, south), (east, north), (west, north))
        ring = [to_position(airport.origin, *corner)[::-1] for corner in corners]
        outline = read_outline({"type": "Polygon", "coordinates": [ring]})
        Roof.objects.create(airport=airport, name=one.name, outline=outline, height_ft=one.roof_ft, credit=CREDIT)
        for name, *spot in one.gates():
            latitude, longitude = (round(degrees, 7) for degrees in to_position(airport.origin, *spot))
            Gate.objects.create(airport=airport, name=name, latitude=latitude, longitude=longitude, credit=CREDIT)
    finish_change(airport)
