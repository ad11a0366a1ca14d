"""The made-up hub's runways and buildings, in feet east and north of its reference point."""

from typing import NamedTuple


class Building(NamedTuple):
    name: str
    west_ft: int
    east_ft: int
    south_ft: int
    north_ft: int
    roof_ft: int
    gate_letter: str = ""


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

# name, then east and north of each end
RUNWAYS = (
    ("09L/27R", (-5500, 3000), (5500, 3000)),
    ("09R/27L", (-4500, -3000), (6000, -3000)),
    ("18/36", (-6800, 4000), (-6800, -4000)),
)
