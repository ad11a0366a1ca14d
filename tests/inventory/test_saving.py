from dataclasses import replace

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.models import Antenna, AntennaPair, Event, Licensee, Transmitter
from sites.roofs.services import add_roof
from sites.stations.fields import FIELDS
from sites.stations.services.antennas import mark_antenna_removed
from sites.stations.services.inventory import current_stations, save_stations, set_state, station_context
from sites.stations.validation import clean_station
from tests.inventory.build import inventory_version, last_event, row, save, station
from tests.roofs import made_up


def measure(airport, first, second):
    a, b = sorted(station(airport, name).antenna_id for name in (first, second))
    return AntennaPair.objects.create(antenna_a_id=a, antenna_b_id=b, isolation_db=55)


def decommission(airport, name):
    set_state(station(airport, name), "decommissioned", actor=None)


def test_every_column_reads_back_as_it_was_saved(ex1):
    full = row(
        "Full",
        "131.010",
        licensee="New Air",
        call_sign="WXY1",
        network="N",
        rx_frequency_mhz="129.500",
        offset_khz=-4,
        service="local",
        im_attenuation_db=55,
        duty_cycle="7%",
        radio="Modern VHF",
        filters="Isolator; Notch cavity @ 130.400; Isolator",
        antenna="Mast",
        ground_elevation_ft=660,
        gain_dbi=5,
        cable="LMR-400",
        cable_length_ft=50,
        outdoor_cable_ft=20,
        grounding_kit="no",
        licence="L1",
        licence_expires="2030-06-30",
        installed_on="2020-01-31",
        declarations={"some-rule": "yes"},
    )
    expected = clean_station(full, station_context(ex1)).station
    save(ex1, full)
    assert station(ex1, "Full").as_data() == expected


def test_saving_the_same_records_again_changes_nothing(ex1):
    version, events = inventory_version(ex1), Event.objects.count()
    saved = save_stations(ex1, current_stations(ex1), actor=None)
    assert (len(saved.unchanged), saved.created, saved.changed) == (3, [], [])
    assert (inventory_version(ex1), Event.objects.count()) == (version, events)


@pytest.mark.parametrize(("first", "second"), [("Ramp", "RAMP"), ("Étoile", "étoile")])
def test_names_that_differ_only_by_case_are_one_station(ex1, first, second):
    made = save(ex1, row(first, licensee="ALPHA AIR")).created[0]
    changed = save(ex1, row(second, licensee="alpha air")).changed
    assert [(one.pk, one.name, one.licensee.name) for one in changed] == [(made.pk, second, "Alpha Air")]
    assert (ex1.transmitters.count(), ex1.antennas.count()) == (4, 4)


def test_a_shared_antenna_that_moves_takes_its_other_radios_and_loses_its_measurements(ex1):
    save(ex1, row("One", antenna="Mast"), row("Two", "131.500", antenna="mast"))
    measure(ex1, "One", "A")
    kept = measure(ex1, "A", "C")
    saved = save_stations(ex1, [replace(station(ex1, "One").as_data(), height_ft=55)], actor=None)
    assert {(one.name, one.version) for one in saved.changed} == {("One", 2), ("Two", 2)}
    assert station(ex1, "Two").as_data().height_ft == 55
    event = Event.objects.about(station(ex1, "Two")).latest("pk")
    assert (event.before["height_ft"], event.after["height_ft"]) == (30, 55)
    assert list(AntennaPair.objects.all()) == [kept]
    assert last_event("pair.deleted").before["isolation_db"] == 55
    assert "no longer holds" in saved.notes[0]


def test_records_that_disagree_about_their_antenna_are_refused(ex1):
    save(ex1, row("One", antenna="Mast"), row("Two", "131.500", antenna="Mast"))
    one, two = (station(ex1, name).as_data() for name in ("One", "Two"))
    with pytest.raises(InputError, match="describe it differently"):
        save_stations(ex1, [replace(one, height_ft=55), two], actor=None)


def test_a_change_to_the_radio_alone_keeps_what_was_measured(ex1):
    pair = measure(ex1, "A", "C")
    save_stations(ex1, [replace(station(ex1, "A").as_data(), power_w=5, antenna="Roof")], actor=None)
    assert str(AntennaPair.objects.get(pk=pair.pk)) == "Roof and C"


def test_a_radio_that_joins_another_antenna_leaves_none_behind(ex1):
    measure(ex1, "A", "C")
    save(ex1, {"name": "A", "frequency_mhz": "130.400", "power_w": 20, "antenna": "D"})
    assert station(ex1, "A").antenna == station(ex1, "D").antenna
    assert sorted(ex1.antennas.values_list("name", flat=True)) == ["C", "D"]
    assert not AntennaPair.objects.exists()
    assert last_event("antenna.deleted").subject_name == "A"


def test_two_stations_can_swap_antennas(ex1):
    a, c = (station(ex1, name).as_data() for name in "AC")
    save_stations(ex1, [replace(a, antenna="C", north_ft=1000), replace(c, antenna="A", north_ft=0)], actor=None)
    assert [(one.name, one.antenna, one.north_ft) for one in current_stations(ex1)[:2]] == [
        ("A", "C", 1000),
        ("C", "A", 0),
    ]


def test_a_disused_antenna_stays_standing_when_a_new_one_elsewhere_takes_its_name(ex1):
    for east in (700, 900):
        decommission(ex1, "A")
        save(ex1, row("a", east=east) | {"name": "A"})
    assert sorted(ex1.antennas.retired().values_list("name", "east_ft")) == [("A (retired 2)", 700), ("A (retired)", 0)]
    assert (station(ex1, "A").antenna.name, station(ex1, "A").antenna.east_ft) == ("A", 900)


def test_a_new_station_on_the_very_spot_puts_a_disused_antenna_back_in_use(ex1):
    antenna = station(ex1, "A").antenna
    decommission(ex1, "A")
    save(ex1, row("Heir", east=0, antenna="a"))
    assert station(ex1, "Heir").antenna == antenna
    assert not ex1.antennas.retired().exists()


def test_an_unlocated_namesake_inherits_no_position_from_a_disused_antenna(ex1):
    decommission(ex1, "A")
    save(ex1, {"name": "A", "frequency_mhz": "130.400"})
    assert not station(ex1, "A").as_data().located
    assert ex1.antennas.retired().get().east_ft == 0


def test_only_an_antenna_with_no_radio_can_be_marked_removed_and_only_once(ex1):
    antenna = measure(ex1, "A", "C").antenna_a
    with pytest.raises(StateError, match="still carries A"):
        mark_antenna_removed(antenna, actor=None)
    decommission(ex1, "A")
    version = inventory_version(ex1)
    mark_antenna_removed(antenna, actor=None)
    assert (ex1.antennas.retired().count(), inventory_version(ex1)) == (0, version + 1)
    assert not AntennaPair.objects.exists()
    assert last_event("antenna.removed").licensee.name == "Alpha Air"
    with pytest.raises(StateError, match="was marked removed"):
        mark_antenna_removed(antenna, actor=None)


def test_a_decommissioned_station_cannot_come_back(ex1):
    stale_copy = station(ex1, "A")
    decommission(ex1, "A")
    with pytest.raises(StateError, match="cannot become active"):
        set_state(stale_copy, "active", actor=None)


def test_a_record_that_names_missing_equipment_saves_nothing(ex1):
    good = clean_station(row("Good", licensee="New Air"), station_context(ex1)).station
    with pytest.raises(InputError, match="Isolator, which is no longer"):
        save_stations(ex1, [good, replace(good, name="Bad", antenna="Bad", radio="Isolator")], actor=None)
    assert (ex1.transmitters.count(), ex1.antennas.count(), Licensee.objects.filter(name="New Air").count()) == (
        3,
        3,
        0,
    )


def test_a_full_airport_is_written_and_moved_in_batches_and_takes_no_more(ex1):
    first = clean_station(row("S", filters="Isolator", radio="Modern VHF"), station_context(ex1)).station
    records = [replace(first, name=f"S{n}", antenna=f"S{n}", licensee=f"L{n}", east_ft=n) for n in range(1997)]
    save_stations(ex1, records, actor=None)
    with CaptureQueriesContext(connection) as queries:
        saved = save_stations(ex1, [replace(record, height_ft=40) for record in records], actor=None)
    assert len(saved.changed) == ex1.antennas.filter(height_ft=40).count() == 1997
    assert len(queries) < 200
    with pytest.raises(InputError, match="at most 2,000"):
        save_stations(ex1, [first], actor=None)


LIMITED = [name for name, field in FIELDS.items() if field.limits and name != "offset_khz"]


def test_the_database_takes_and_refuses_the_same_figures_as_validation(ex1):
    base, a = row("Edge", cable="RG-58", cable_length_ft=5000), station(ex1, "A")
    add_roof(ex1, {"name": "Field", "outline": made_up.box(ex1, -9000, -9000, 9000, 9000), "height_ft": 30}, actor=None)
    for column in LIMITED:
        base["height_ft"] = None if column == "above_roof_ft" else 30
        low, high = FIELDS[column].limits
        rows = (
            Antenna.objects.filter(pk=a.antenna_id) if hasattr(Antenna, column) else Transmitter.objects.filter(pk=a.pk)
        )
        for inside in (low or (0.001 if column == "duty_cycle" else 0), high):
            save(ex1, base | {column: inside})
        for outside in (low - 0.0005, high + 0.5, float("inf")):
            with pytest.raises(FieldErrors):
                save(ex1, base | {column: outside})
            with pytest.raises(IntegrityError), transaction.atomic():
                rows.update(**{column: outside})


@pytest.mark.parametrize("values", [{"name": "c"}, {"name": ""}, {"frequency_hz": 5}, {"duty_cycle": 0}, {"role": "x"}])
def test_the_database_refuses_a_station_that_validation_would(ex1, values):
    with pytest.raises(IntegrityError), transaction.atomic():
        ex1.transmitters.filter(name="A").update(**values)
