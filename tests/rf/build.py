"""Small builders of the engine's inputs, with equipment from the bundled catalogue."""

from datetime import date
from decimal import Decimal
from functools import cache

from afc.demo.made_up_airport import rows
from analysis.rf.equipment import FittedFilter, Parts
from analysis.rf.inputs import Antenna, Snapshot, Station
from analysis.rf.serial import cable_from_entry, filter_from_entry, radio_from_entry
from sites.equipment.catalogue import bundled_catalogue


def hz(mhz):
    return round(Decimal(str(mhz)) * 1_000_000)


@cache
def radio(name="Default VHF"):
    return radio_from_entry(bundled_catalogue().radios[name])


@cache
def fitted(name, notch_mhz=None):
    return FittedFilter(
        filter=filter_from_entry(bundled_catalogue().filters[name]), notch_hz=notch_mhz and hz(notch_mhz)
    )


@cache
def cable(name):
    return cable_from_entry(bundled_catalogue().cables[name])


def parts():
    catalogue = bundled_catalogue()
    return Parts(
        radios=tuple(map(radio, catalogue.radios)), filters=tuple(fitted(name).filter for name in catalogue.filters)
    )


def station(name, mhz, east=0, north=0, height=30, **fields):
    """A 10 W transceiver with a licensee and an antenna of its own. east=None leaves it unlocated."""
    place = {} if east is None else {"east_ft": east, "north_ft": north, "height_ft": height}
    defaults = {
        "licensee": f"{name} Air",
        "power_w": None if fields.get("role") == "receiver" else 10,
        "radio": radio(bundled_catalogue().default_radio(hz(mhz))["name"]),
        "antenna": Antenna(name=name, **place),
    }
    return Station(name=name, frequency_hz=hz(mhz), **(defaults | fields))


def snapshot(*stations, **fields):
    return Snapshot(stations=stations, **({"taken_on": date(2026, 1, 1)} | fields))


def example_1(proposed=True):
    """The guidelines' worked example (§2.3.1), with B as the proposal."""
    return snapshot(
        station("A", 130.4, 0, 0, licensee="Alpha Air", power_w=20, im_attenuation_db=60),
        station("B", 131.0, 60, 0, licensee="Bravo Airways", power_w=7, im_attenuation_db=40, proposed=proposed),
        station("C", 129.8, 0, 1000, licensee="Charlie Cargo", role="receiver"),
        station("D", 131.6, 60, -2000, licensee="Dune Regional", role="receiver"),
        airport="EX1",
    )


def made_up(stations, seed=1, proposed=0):
    return snapshot(
        *(
            station(
                *(row[column] for column in ("name", "frequency_mhz", "east_ft", "north_ft", "height_ft")),
                **{column: row[column] for column in ("licensee", "service", "power_w", "im_attenuation_db")},
                proposed=row["status"] == "proposed",
            )
            for row in rows(stations, seed, proposed)
        ),
        airport="DEMO",
    )
