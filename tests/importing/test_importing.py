from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from sites.base.versions import StateError
from sites.errors import InputError
from sites.importing import services, tasks
from sites.licensees.lookalikes import settle_names
from sites.models import Airport, AntennaPair, Event, Import, Licensee, Transmitter
from sites.stations.fields import FIELDS
from tests.helpers import add_stations, run_jobs
from tests.importing.driving import HEADER, NEW, counts, imported, preview, stations
from tests.needs import SAMPLES, public_file

NASR = "SERVICED_FACILITY,LAT_DECIMAL,LONG_DECIMAL,FREQ,FREQ_USE\n"
RUNWAYS = "airport_ident,closed,width_ft,le_ident,le_latitude_deg,le_longitude_deg,"
RUNWAYS += "he_ident,he_latitude_deg,he_longitude_deg\n"


def test_a_preview_says_what_would_happen_and_writes_nothing(coordinator, ex1):
    before, events = stations(ex1), Event.objects.count()
    job = preview(coordinator, f"{NEW}a,Alpha Air,130.4,25,0,0,30\nC,Charlie Cargo,129.8,,0,1000,30")
    assert counts(job) == {"created": 2, "changed": 1, "unchanged": 1}
    assert job.entries["rows"][2]["changes"] == [{"column": "power_w", "before": "20", "after": "25"}]
    assert job.summary["new_licensees"] == ["Foxtrot Freight"]
    assert (stations(ex1), Event.objects.count()) == (before, events)


def test_an_import_is_on_the_record_and_a_second_changes_nothing(coordinator, ex1):
    services.apply(preview(coordinator, NEW), reason="spring survey")
    event = Event.objects.get(action="station.created", subject_name="E")
    assert (event.actor, event.reason) == (coordinator, "Import of stations.csv: spring survey")
    events, version = Event.objects.count(), Airport.objects.get().inventory_version
    assert counts(imported(coordinator, NEW)) == {"unchanged": 2}
    assert (Event.objects.count(), Airport.objects.get().inventory_version) == (events, version)


def test_a_missing_column_keeps_its_value_an_empty_cell_clears_it_and_a_position_is_never_lost(coordinator, ex1):
    imported(coordinator, "name,frequency_mhz,call_sign,im_attenuation_db,latitude,longitude\nA,130.4,WXY1,,,")
    a = stations(ex1)["A"]
    assert (a.call_sign, a.im_attenuation_db) == ("WXY1", None)
    assert (a.power_w, a.licensee, a.east_ft, a.height_ft) == (20, "Alpha Air", 0, 30)


def test_a_station_keeps_its_place_on_a_renamed_antenna_and_takes_that_of_a_shared_one(coordinator, ex1):
    imported(coordinator, "name,frequency_mhz,antenna\nC,129.8,North mast\nD,131.6,A")
    assert [(r.antenna, r.north_ft) for r in stations(ex1).values()] == [("A", 0), ("North mast", 1000), ("A", 0)]


def test_a_sheet_that_only_moves_a_station_keeps_all_else_that_is_on_file(coordinator, ex1):
    whole = {name: field.example for name, field in FIELDS.items() if name not in ("airport", "latitude", "longitude")}
    whole |= {"name": "E", "antenna": "Mast", "gain_dbi": 5, "filters": "Isolator", "duty_cycle": 0.2, "offset_khz": 5}
    add_stations(ex1, [whole | {"east_ft": 9, "north_ft": 9, "rx_frequency_mhz": "118.010", "grounding_kit": False}])
    before = stations(ex1)["E"]
    imported(coordinator, "Station;Freq (kHz);East (m);North (m);Notes\ne;130400;3,048;1.524,0;moved")
    assert stations(ex1)["E"] == replace(before, east_ft=10, north_ft=5000, notes="moved")


def test_an_empty_position_keeps_a_renamed_antenna_where_it_is(coordinator, ex1):
    imported(coordinator, "name,frequency_mhz,antenna,east_ft,north_ft,height_ft\nC,129.8,North mast,,,")
    c = stations(ex1)["C"]
    assert (c.antenna, c.north_ft, c.height_ft) == ("North mast", 1000, 30)


def test_the_preview_names_a_column_whose_empty_cells_clear_what_is_on_file(coordinator, ex1):
    (notice,) = preview(coordinator, "name,frequency_mhz,Owner,call_sign\nA,130.4,,\nC,129.8,,").entries["notices"]
    assert notice["column"] == "Owner"
    assert "clear what is on file for 2 stations" in notice["message"]


def test_a_bad_row_stops_everything_unless_it_is_left_out(coordinator, ex1):
    job = preview(coordinator, f"{NEW}G,,124.174,-1,0,500,40")
    assert [(error["row"], error["column"]) for error in job.entries["errors"]] == [
        (4, "frequency_mhz"),
        (4, "power_w"),
    ]
    with pytest.raises(InputError, match="1 row has errors"):
        services.apply(job)
    assert len(stations(ex1)) == 3
    services.apply(job, leave_out_bad_rows=True)
    assert list(stations(ex1)) == ["A", "C", "D", "E", "F"]


def test_a_row_that_is_left_out_cannot_be_moved_by_its_antennas_other_row(coordinator, ex1):
    imported(coordinator, "name,frequency_mhz,antenna\nC,129.8,A")
    job = preview(coordinator, "name,frequency_mhz,east_ft,north_ft\nA,130.4,99,0\nC,oops,,")
    assert counts(job) == {"bad_rows": 2}


def test_a_failure_while_writing_leaves_nothing_behind(coordinator, ex1, monkeypatch):
    def fail(*args, **kwargs):
        raise InputError("The disk is full.")

    monkeypatch.setattr(tasks, "log_all", fail)
    job = services.apply(preview(coordinator, NEW))
    assert (job.stage, job.error, len(stations(ex1))) == ("failed", "The disk is full.", 3)
    assert not Licensee.objects.filter(name="Foxtrot Freight").exists()
    monkeypatch.undo()
    assert services.apply(services.answer(job, {})).stage == "applied"


def test_a_preview_that_no_longer_holds_is_shown_again_and_not_applied(coordinator, ex1):
    job = preview(coordinator, NEW)
    add_stations(ex1, [{"name": "E", "frequency_mhz": "136.5"}])
    job = services.apply(job)
    assert (job.stage, job.summary["outdated"], counts(job)) == ("preview", True, {"created": 1, "changed": 1})
    assert "F" not in stations(ex1)


def test_an_edit_between_planning_and_writing_is_not_overwritten(coordinator, ex1, monkeypatch):
    job, compute = preview(coordinator, NEW), tasks.compute

    def compute_then_edit(*args):
        plan = compute(*args)
        add_stations(ex1, [{"name": "E", "frequency_mhz": "136.5"}])
        return plan

    monkeypatch.setattr(tasks, "compute", compute_then_edit)
    assert "changed during the import" in services.apply(job).error
    assert stations(ex1)["E"].channel.carrier_hz == 136_500_000


def test_an_import_is_applied_once(coordinator):
    job = preview(coordinator, NEW)
    applied = services.apply(Import.objects.get(pk=job.pk))
    for again in (job, applied):
        with pytest.raises(StateError):
            services.apply(again)


def test_a_look_alike_licensee_is_asked_about_once(coordinator, ex1):
    Licensee.objects.create(name="Acme Air Inc.")
    text = f"{HEADER}E,ACME Air,129.0,10,500,500,40"
    job = preview(coordinator, text)
    assert "“ACME Air” looks like “Acme Air Inc.”" in job.summary["questions"][0]["text"]
    with pytest.raises(InputError, match="questions first"):
        services.apply(job)
    services.apply(services.answer(job, {"licensees": {"ACME Air": "Acme Air Inc."}}))
    assert stations(ex1)["E"].licensee == "Acme Air Inc."
    again = preview(coordinator, text)
    assert (again.stage, counts(again)) == ("preview", {"unchanged": 1, "notices": 1})


def test_a_look_alike_can_be_kept_apart(coordinator, ex1):
    imported(coordinator, f"{HEADER}E,Alpha Airways,129.0,10,500,500,40", licensees={"Alpha Airways": "Alpha Airways"})
    assert stations(ex1)["E"].licensee == "Alpha Airways"


@pytest.mark.parametrize(
    ("typed", "known", "alike"),
    [
        ("Delta Airlines", "Delta Air Lines, Inc.", True),
        ("United", "United Airlines", True),
        ("Soutwest Airlines", "Southwest Airlines", True),
        ("Aerea SA", "Aérea S.A.", True),
        ("Airline 1", "Airline 2", False),
        ("Air Canada", "Air France", False),
        ("ALPHA AIR", "Alpha Air", False),
    ],
)
def test_names_are_alike_by_their_words_and_by_one_slip(typed, known, alike):
    assert bool(settle_names([typed], [known], {}).doubtful) == alike
    assert bool(settle_names([known, typed], [], {}).doubtful) == alike


def test_a_new_airport_is_added_and_a_proposed_row_becomes_one_proposal(coordinator):
    data = (SAMPLES / "ohare.csv").read_bytes()
    assert counts(imported(coordinator, data, airport="")) == {"created": 55, "proposed": 1}
    ohare = Airport.objects.get(code="KORD")
    assert "CO-36" not in stations(ohare)
    assert counts(imported(coordinator, data, airport="ORD")) == {"unchanged": 56}
    assert ohare.proposals.get().licensee.name == "Airline 9"


def test_a_proposed_row_that_no_proposal_could_hold_is_an_error_in_the_preview(coordinator):
    rows = "B,,131,7,60,0,30,proposed\nG,Bravo Airways,131,7,,,,proposed\nA,Bravo Airways,131,7,9,9,30,proposed"
    job = preview(coordinator, f"{HEADER.strip()},status\n{rows}")
    assert [(error["row"], error["column"]) for error in job.entries["errors"]] == [
        (2, "licensee"),
        (3, "east_ft"),
        (4, "name"),
    ]


def test_rows_are_refused_for_an_unknown_airport_or_anothers(outsider, airline, reader):
    job = preview(outsider, "name,airport,frequency_mhz\nA,EX1,130\nB,QQQQQ,130\nC,,130\nD,EX2,130", airport="")
    assert [error["message"][:22] for error in job.entries["errors"]] == [
        "You are not a coordina",
        "No airport has the cod",
        "The airport is needed.",
    ]
    assert preview(outsider, NEW).error == "You are not a coordinator of EX1."
    for user in (airline, reader):
        with pytest.raises(PermissionDenied):
            preview(user, NEW)


def test_a_misspelt_rule_is_not_taken_for_an_answer(coordinator):
    job = preview(coordinator, "name,frequency_mhz,declarations\nA,130.4,coordinatio=no")
    assert "Did you mean coordination?" in job.entries["errors"][0]["message"]


def test_a_table_with_no_airport_is_asked_for_one(coordinator):
    job = preview(coordinator, NEW, airport="")
    assert [question["key"] for question in job.summary["questions"]] == ["airport"]
    assert counts(services.answer(job, {"airport": "ex1"})) == {"created": 2}


def test_a_public_list_adds_unlocated_channels_and_never_touches_a_surveyed_one(coordinator):
    surveyed = "name,frequency_mhz,service,power_w,latitude,longitude,height_ft\nTower,120.75,atc,10,41.97,-87.9,200"
    imported(coordinator, surveyed, airport="KORD")
    ohare = Airport.objects.get(code="KORD")
    tower = stations(ohare)["Tower"]
    rows = "ORD,41.977,-87.908,120.75,LCL/P\nORD,41.977,-87.908,121.9,GND/P\nORD,45,-87.9,113.9,VOR\nPAE,,,120.2,LCL/P"
    job = imported(coordinator, NASR + rows, airport="")
    assert counts(job) == {"created": 1, "unchanged": 1, "set_aside": 1, "other_airports": 1}
    assert stations(ohare)["Tower"] == tower
    assert [station.name for station in Transmitter.objects.unlocated()] == ["GND/P 121.900"]


def test_ohare_from_the_real_nasr_file_accounts_for_all_39_rows(coordinator):
    job = imported(coordinator, public_file("nasr-frq-excerpt.csv").read_bytes(), airport="ORD")
    assert counts(job) == {"created": 25, "set_aside": 3, "other_airports": 11}
    assert Transmitter.objects.filter(airport__code="KORD", frequency_hz__range=(118e6, 137e6)).count() == 20


def test_open_runways_with_both_ends_are_imported_once(coordinator):
    rows = "KORD,0,150,09L,42.0028,-87.9267,27R,42.0028,-87.8991\n"
    rows += "KORD,1,150,18,41.99,-87.9,36,41.97,-87.9\nKORD,0,,H1,,,,,"
    assert counts(imported(coordinator, RUNWAYS + rows, airport="KORD")) == {"created": 1, "set_aside": 2}
    assert counts(imported(coordinator, RUNWAYS + rows.replace("150", "200"), airport=""))["changed"] == 1
    assert list(Airport.objects.get(code="KORD").runways.values_list("name", "width_ft")) == [("09L/27R", 200)]


def test_moving_an_antenna_warns_of_the_measurements_that_it_voids(coordinator, ex1):
    first, second = ex1.antennas.filter(name__in="AC").order_by("pk")
    AntennaPair.objects.create(antenna_a=first, antenna_b=second, isolation_db=70)
    job = preview(coordinator, "name,frequency_mhz,height_ft\nA,130.4,50\nD,131.6,50")
    assert [(notice["row"], "measured" in notice["message"]) for notice in job.entries["notices"]] == [(2, True)]


def many_rows(count):
    return HEADER + "".join(f"Station {n},Alpha Air,129.0,10,{n},500,40\n" for n in range(count))


def test_a_long_import_waits_for_a_worker_and_an_airports_limit_is_named(coordinator):
    job = preview(coordinator, many_rows(1998))
    assert job.stage == "reading"
    run_jobs()
    job.refresh_from_db()
    assert counts(job) == {"bad_rows": 1998}
    assert job.entries["errors"][0]["message"] == "EX1 would have 2,001 stations, and an airport's limit is 2,000."


def test_queries_are_batched(coordinator):
    def queries(count):
        with CaptureQueriesContext(connection) as captured:
            imported(coordinator, many_rows(count))
        return len(captured)

    few = queries(2)
    assert queries(302) < few + 25  # SQLite takes some thirty rows to a statement


def test_files_are_not_kept_once_applied_or_abandoned(coordinator):
    abandoned, applied = preview(coordinator, NEW), imported(coordinator, NEW)
    Import.objects.update(queued_at=timezone.now() - timedelta(days=8))
    preview(coordinator, NEW)
    assert not Import.objects.filter(pk=abandoned.pk).exists()
    assert bytes(Import.objects.get(pk=applied.pk).content) == b""
