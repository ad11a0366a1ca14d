"""The made-up hub's stations. Their channels were chosen as a coordinator would, but for the faults in hub.py."""

from collections.abc import Iterator

from afc.demo.buildings import BUILDINGS

_CAVITY, _TWO_CAVITIES = "Bandpass cavity", "2 x Bandpass cavity"
_ATC = {"service": "atc", "power_w": 10, "radio": "Modern VHF", "filters": _TWO_CAVITIES, "coverage": "low"}
_LONG_RANGE = {"service": "enroute", "power_w": 25, "radio": "Modern VHF", "filters": _TWO_CAVITIES, "coverage": "high"}
_RAMP = {"service": "local", "power_w": 5, "radio": "Modern VHF", "coverage": "ramp"}
_KINDS: dict[str, dict[str, object]] = {
    "ramp": _RAMP,
    "ramp with cavity": _RAMP | {"power_w": 10, "filters": _CAVITY},
    "plain ramp": _RAMP | {"radio": "Default VHF"},
    "in range": _LONG_RANGE | {"power_w": 15, "coverage": "low"},
    "long range": _LONG_RANGE,
    "acars": _LONG_RANGE | {"emission": "acars", "duty_cycle": 0.1},
    "vdl2": _LONG_RANGE | {"emission": "vdl2", "duty_cycle": 0.1},
    "unfiltered": {"service": "enroute", "power_w": 10},
    "old": {"service": "local", "power_w": 10, "radio": "Older VHF", "coverage": "ramp"},
    "atc transmitter": _ATC | {"role": "transmitter", "coverage": ""},
    "atc receiver": _ATC | {"role": "receiver", "power_w": None},
    "atis": _ATC | {"role": "transmitter", "coverage": "", "power_w": 5, "duty_cycle": 1},
    "atc standby": _ATC | {"duty_cycle": 0.01},
    "old atc receiver": {"service": "atc", "role": "receiver", "radio": "Older VHF"},
}
# By the first word of a station's name. All others belong to air traffic control.
_OWNERS = {
    name.split()[0]: name
    for name in (
        *("Airport Authority", "Alpha Air", "Bravo Airways", "Charlie Cargo", "Dune Regional", "Ember Air"),
        *("Foxglove Airlines", "Granite Express", "Harvest Radio", "Heron Air", "Ibis Overseas", "Juniper Jet"),
        *("Kestrel Ground Services", "Lantern Fuel", "Marlin Freight", "Nimbus Data Link", "Osprey Aviation"),
        "Prairie Broadcasting",
    )
}

# By building: name, MHz, kind, feet east, feet north, feet above the roof, and the year it was put up.
_ON_ROOFS = {
    "Main terminal": (
        ("Nimbus ACARS", "131.550", "acars", -3260, -860, 12, 2007),
        ("Alpha dispatch", "132.000", "long range", -2940, -620, 8, 2008),
        ("Bravo dispatch", "130.125", "long range", -3260, -380, 6, 2008),
        ("Dune dispatch", "129.025", "long range", -2940, -130, 6, 2017),
        ("Foxglove dispatch", "129.775", "long range", -3260, 120, 6, 2011),
        ("Ibis dispatch", "136.575", "long range", -2940, 370, 6, 2015),
        ("Heron dispatch", "130.625", "long range", -3260, 610, 8, 2014),
        ("Nimbus VDL", "136.975", "vdl2", -2940, 860, 8, 2012),
    ),
    "Concourse A": (
        ("Alpha ramp A south", "129.950", "plain ramp", -2040, -1270, 10, 2007),
        ("Alpha gates A1-A9", "130.475", "ramp with cavity", -1960, -1110, 12, 2011),
        ("Alpha load control", "131.275", "ramp", -2040, -910, 8, 2019),
        ("Alpha maintenance", "128.925", "ramp", -1960, -770, 6, 2018),
        ("Alpha in-range", "136.775", "in range", -2040, -300, 12, 2017),
        ("Kestrel ramp A", "131.700", "ramp", -1960, -80, 10, 2020),
        ("Airport ramp control A", "129.500", "ramp with cavity", -2040, 60, 8, 2014),
        ("Alpha gates A10-A24", "129.900", "ramp", -1960, 600, 10, 2007),
        ("Alpha de-icing", "131.300", "ramp with cavity", -2040, 750, 8, 2006),
        ("Lantern fuelling A", "130.400", "ramp", -1960, 900, 10, 2017),
        ("Alpha tow team", "128.875", "ramp with cavity", -2040, 1080, 6, 2020),
        ("Alpha ramp A north", "136.700", "ramp", -1960, 1260, 10, 2016),
    ),
    "Concourse B": (
        ("Bravo ramp B south", "136.500", "plain ramp", -1040, -1270, 8, 2018),
        ("Bravo gates B1-B9", "129.850", "ramp with cavity", -960, -1090, 10, 2019),
        ("Bravo load control", "130.275", "ramp", -1040, -920, 6, 2011),
        ("Bravo maintenance", "131.050", "ramp", -960, -730, 10, 2011),
        ("Bravo in-range", "130.525", "in range", -1040, -270, 8, 2013),
        ("Kestrel ramp B", "129.100", "ramp", -960, -110, 8, 2013),
        ("Airport ramp control B", "136.650", "ramp with cavity", -1040, 90, 10, 2006),
        ("Bravo gates B10-B24", "136.900", "ramp", -960, 560, 10, 2011),
        ("Bravo tow team", "131.475", "ramp with cavity", -1040, 730, 10, 2016),
        ("Ember ramp", "129.625", "ramp", -960, 940, 10, 2011),
        ("Ember gates", "130.050", "ramp with cavity", -1040, 1110, 8, 2010),
        ("Ember operations", "129.175", "unfiltered", -960, 1270, 12, 2017),
    ),
    "Concourse C": (
        ("Dune ramp", "130.000", "ramp", -40, -1240, 10, 2011),
        ("Dune gates", "131.850", "ramp with cavity", 40, -1080, 12, 2020),
        ("Dune maintenance", "130.775", "ramp", -40, -930, 8, 2019),
        ("Dune operations", "129.750", "ramp", 40, -750, 10, 2017),
        ("Dune in-range", "131.425", "unfiltered", -40, -300, 6, 2017),
        ("Kestrel ramp C", "130.925", "ramp", 40, -120, 12, 2017),
        ("Airport ramp control C", "130.425", "ramp with cavity", -40, 80, 12, 2024),
        ("Granite ramp", "130.650", "ramp", 40, 580, 8, 2011),
        ("Granite gates", "128.950", "ramp with cavity", -40, 740, 6, 2018),
        ("Lantern fuelling C", "131.325", "ramp", 40, 930, 8, 2020),
        ("Granite maintenance", "130.750", "ramp with cavity", -40, 1100, 10, 2013),
        ("Granite operations", "129.875", "ramp", 40, 1250, 10, 2021),
    ),
    "Concourse D": (
        ("Foxglove ramp", "129.425", "plain ramp", 960, -1250, 10, 2014),
        ("Foxglove gates", "136.550", "ramp with cavity", 1040, -1070, 8, 2021),
        ("Foxglove load control", "131.075", "ramp", 960, -920, 6, 2017),
        ("Foxglove maintenance", "130.575", "ramp", 1040, -770, 8, 2020),
        ("Foxglove in-range", "130.225", "in range", 960, -280, 8, 2020),
        ("Kestrel ramp D", "131.225", "ramp", 1040, -120, 10, 2017),
        ("Airport ramp control D", "131.825", "ramp with cavity", 960, 70, 10, 2020),
        ("Heron ramp", "131.025", "ramp", 1040, 590, 6, 2021),
        ("Heron gates", "129.975", "ramp with cavity", 960, 730, 10, 2013),
        ("Heron de-icing", "130.350", "ramp", 1040, 900, 10, 2016),
        ("Heron maintenance", "136.825", "ramp with cavity", 960, 1090, 6, 2011),
        ("Heron operations", "131.675", "plain ramp", 1040, 1260, 10, 2014),
    ),
    "Concourse E": (
        ("Ibis ramp", "136.875", "plain ramp", 1960, -1260, 8, 2021),
        ("Ibis gates", "128.850", "ramp with cavity", 2040, -1080, 6, 2015),
        ("Ibis load control", "131.375", "ramp", 1960, -920, 8, 2015),
        ("Ibis maintenance", "129.800", "ramp", 2040, -740, 10, 2019),
        ("Ibis in-range", "131.650", "in range", 1960, -290, 10, 2015),
        ("Kestrel ramp E", "136.750", "ramp", 2040, -90, 8, 2012),
        ("Airport ramp control E", "129.000", "ramp with cavity", 1960, 80, 6, 2021),
        ("Juniper ramp", "129.875", "ramp", 2040, 580, 6, 2025),
        ("Juniper gates", "128.825", "ramp with cavity", 1960, 760, 8, 2008),
        ("Lantern fuelling E", "130.450", "ramp", 2040, 920, 10, 2016),
        ("Juniper maintenance", "136.625", "ramp with cavity", 1960, 1090, 6, 2006),
        ("Juniper operations", "129.375", "ramp with cavity", 2040, 1270, 8, 2012),
    ),
    "Control tower": (
        ("Tower standby", "125.375", "atc standby", 3065, -35, 12, 2004),
        ("Tower monitor", "120.700", "old atc receiver", 3135, 35, 12, 2004),
    ),
    "Cargo centre": (
        ("Charlie ramp", "129.225", "plain ramp", 1540, -4440, 6, 2009),
        ("Charlie dispatch", "130.200", "long range", 1800, -4660, 12, 2007),
        ("Charlie load control", "131.875", "ramp", 2060, -4440, 8, 2007),
        ("Marlin ramp", "130.700", "old", 2810, -4450, 10, 2024),
        ("Marlin dispatch", "131.200", "long range", 2990, -4450, 6, 2013),
        ("Kestrel cargo ramp", "129.050", "ramp", 2400, -4660, 6, 2009),
    ),
    "Maintenance hangar": (
        ("Alpha hangar", "128.975", "plain ramp", -2760, 4340, 10, 2010),
        ("Alpha engine run-up", "129.575", "plain ramp", -2760, 4660, 12, 2014),
        ("Dune hangar", "130.300", "ramp", -2500, 4500, 8, 2013),
    ),
    "Business aviation terminal": (
        ("Osprey arrivals", "129.300", "unfiltered", 2240, 4340, 12, 2012),
        ("Lantern fuel desk", "129.450", "old", 2380, 4340, 8, 2023),
        ("Osprey line service", "136.675", "ramp", 2760, 4460, 8, 2019),
    ),
    "ATC transmitter site": (
        ("Tower north TX", "120.700", "atc transmitter", 5020, 1020, 12, 2004),
        ("Tower south TX", "134.100", "atc transmitter", 5205, 1020, 6, 2004),
        ("Ground north TX", "126.900", "atc transmitter", 5390, 1020, 8, 2004),
        ("Ground south TX", "133.025", "atc transmitter", 5575, 1020, 12, 2004),
        ("Clearance TX", "126.450", "atc transmitter", 5020, 1200, 12, 2004),
        ("Approach east TX", "135.725", "atc transmitter", 5205, 1200, 8, 2004),
        ("Approach west TX", "134.600", "atc transmitter", 5390, 1200, 12, 2004),
        ("Final TX", "123.900", "atc transmitter", 5575, 1200, 8, 2004),
        ("Departure east TX", "124.600", "atc transmitter", 5020, 1380, 12, 2004),
        ("Departure west TX", "118.350", "atc transmitter", 5205, 1380, 8, 2004),
        ("ATIS", "119.650", "atis", 5575, 1380, 6, 2004),
    ),
    "ATC receiver site": (
        ("Tower north RX", "120.700", "atc receiver", -5180, -1680, 6, 2004),
        ("Tower south RX", "134.100", "atc receiver", -5060, -1680, 10, 2004),
        ("Ground north RX", "126.900", "atc receiver", -4940, -1680, 10, 2004),
        ("Ground south RX", "133.025", "atc receiver", -4820, -1680, 8, 2004),
        ("Clearance RX", "126.450", "atc receiver", -5180, -1550, 8, 2004),
        ("Approach east RX", "135.725", "atc receiver", -5060, -1550, 8, 2004),
        ("Approach west RX", "134.600", "atc receiver", -4940, -1550, 12, 2004),
        ("Final RX", "123.900", "atc receiver", -4820, -1550, 10, 2004),
        ("Departure east RX", "124.600", "atc receiver", -5180, -1420, 8, 2004),
        ("Departure west RX", "118.350", "atc receiver", -5060, -1420, 10, 2004),
    ),
}
# name, MHz, and feet east, north and up
_BROADCASTERS = (
    ("Prairie FM", "107.100", 12_000, 7_000, 600),
    ("Harvest FM", "93.500", 16_500, -4_000, 500),
)


def rows() -> Iterator[dict[str, object]]:
    """The stations, as the rows of a station table."""
    for building in BUILDINGS:
        for name, mhz, kind, east_ft, north_ft, mast_ft, year in _ON_ROOFS[building.name]:
            row = _row(name, mhz, east_ft, north_ft, building.roof_ft + mast_ft, year)
            yield row | {"cable": "LMR-400", "cable_length_ft": 50} | _KINDS[kind]
    for broadcaster in _BROADCASTERS:
        yield _row(*broadcaster, 2022) | {"service": "broadcast", "role": "transmitter", "power_w": 100_000}


def _row(name: str, mhz: str, east_ft: int, north_ft: int, height_ft: int, year: int) -> dict[str, object]:
    return {
        "name": name,
        "licensee": _OWNERS.get(name.split()[0], "Air Traffic Control"),
        "frequency_mhz": mhz,
        "east_ft": east_ft,
        "north_ft": north_ft,
        "height_ft": height_ft,
        "installed_on": f"{year}-06-01",
    }
