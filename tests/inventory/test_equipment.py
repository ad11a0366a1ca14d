import math
from contextlib import suppress

import pytest

from analysis.rf.study import run_study
from analysis.studies.services import airport_snapshot
from sites.base.inputs import read_inputs
from sites.equipment.catalogue import bundled_catalogue
from sites.equipment.curves import read_curve
from sites.equipment.inputs import KINDS, check_figures
from sites.equipment.models import RANGES, stored_catalogue
from sites.equipment.services import change_equipment
from sites.errors import FieldErrors, InputError
from sites.models import CableType, Event, FilterType, RadioType
from tests.helpers import api_for, client_for
from tests.inventory.build import form_of, inventory_version, last_event, propose, row, save, station, submit, text_of

CURVE = [[25_000, -60], [200_000, -100], [1_500_000, -103.5]]


def named(noun, name):
    return f"/api/v1/{noun}-types/by-name/{name}/"


def delete(api, noun, name):
    return api.delete(api.get(named(noun, name)).json()["url"])


@pytest.mark.parametrize(
    "typed",
    ["25 kHz: -60\n200 kHz: -100\n1.5 MHz: -103.5", "1.5\t-103.5\r\n0.025\t-60\r\n\r\n0.2\t-100\r\n",
     "25kHz = −60 dBc; 200 khz, -100dBc; 1,5 MHz -103,5", "0.025:-60\n0.2:-100\n0.2:-100\n1.5:-103.5", CURVE[::-1]],
)  # fmt: skip
def test_a_curve_is_read_as_people_type_it_and_sorted(typed):
    assert read_curve(typed, (-200, 0)) == CURVE


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("0.2: 100", "sign wrong"), ("0: -60", "offset is from"), ("-1: -60", "offset is from"), ("0.2", "not an offset"),
     ("1: -60\n1000 kHz: -70", "Point 2: 1 MHz is given twice"), ([[1000, float("nan")]], "not a number"),
     ([[float("inf"), -60]], "not a number"), ([[1, 2, 3]], "not an offset"), ([[None, -1]], "needed"), (7, "a list"),
     ([[n + 1, -1] for n in range(51)], "50 points")],
)  # fmt: skip
def test_a_curve_that_the_engine_could_not_use_is_refused(typed, cause):
    with pytest.raises(InputError, match=cause):
        read_curve(typed, (-200, 0))


def test_the_bundled_catalogue_passes_its_own_validation():
    for noun, kind in KINDS.items():
        for entry in getattr(bundled_catalogue(), f"{noun}s").values():
            values = read_inputs(entry, kind.inputs)
            assert values | {"assumed": sorted(values["assumed"])} == entry | {"assumed": sorted(entry["assumed"])}
            check_figures(kind.model(**values))


def test_a_copy_made_in_the_page_has_the_same_figures(coordinator):
    client = client_for(coordinator)
    for noun, name in (("radio", "Default VHF"), ("filter", "Notch cavity"), ("cable", "RG-58")):
        original = KINDS[noun].model.objects.get(name=name)
        submit(client, f"/equipment/{noun}s/new/?like={original.pk}", name="Copy", source=original.source)
        copy = KINDS[noun].model.objects.get(name="Copy").as_entry()
        assert sorted(copy["assumed"]) == sorted(original.assumed)
        assert (
            copy | {"name": name, "assumed": original.assumed} | ({"is_default": True} if noun == "radio" else {})
            == original.as_entry()
        )


def test_the_page_edits_a_curve_and_its_assumed_marks_and_an_untouched_form_changes_nothing(coordinator):
    client, radio = client_for(coordinator), RadioType.objects.get(name="Older VHF")
    path = f"/equipment/radios/{radio.pk}/edit/"
    submit(client, path)
    assert not Event.objects.about(radio).exists()
    refused = submit(client, path, noise_dbc="0.2: 100", assumed=["iip3_dbm"])
    assert form_of(refused)["assumed"] == ["iip3_dbm"]
    client.post(path, form_of(refused) | {"noise_dbc": "1.5: -103.5\r\n25 kHz: -60\r\n0.2: -100", "if_hz": "21.4"})
    radio.refresh_from_db()
    assert (radio.noise_dbc, radio.assumed, radio.if_hz) == (CURVE, ["iip3_dbm"], 21_400_000)
    assert "Intermediate frequency: from 10.7 MHz to 21.4 MHz" in text_of(client.get(f"/equipment/radios/{radio.pk}/"))


def test_the_engine_can_study_every_figure_at_either_limit(ex1, coordinator):
    save(
        ex1, row("B", east=60, radio="Older VHF", filters="Bandpass cavity; Isolator", cable="RG-58", cable_length_ft=9)
    )
    accepted, levels = 0, []
    for end in (0, 1):
        for noun, name in (("radio", "Older VHF"), ("filter", "Bandpass cavity"), ("cable", "RG-58")):
            equipment = KINDS[noun].model.objects.get(name=name)
            for figure in (one.name for one in KINDS[noun].inputs if one.name in RANGES):
                with suppress(FieldErrors):  # such as a band that ends where it starts
                    change_equipment(equipment, {figure: RANGES[figure][end]}, actor=coordinator)
                    accepted += 1
        levels += [finding.level_dbm for finding in run_study(airport_snapshot(ex1)).findings]
    assert levels
    assert all(map(math.isfinite, levels))
    assert accepted > 25


@pytest.mark.parametrize(
    ("noun", "name", "change", "field"),
    [("radio", "Older VHF", {"name": "A; B"}, "name"), ("cable", "RG-58", {"name": "RG@58"}, "name"),
     ("cable", "RG-58", {"name": "lmr 400"}, "name"), ("radio", "Older VHF", {"noise_dbc": []}, "noise_dbc"),
     ("radio", "Older VHF", {"band_high_hz": "100 MHz"}, "band_high_hz"),
     ("cable", "RG-58", {"assumed": ["x"]}, "assumed"),
     ("filter", "Bandpass cavity", {"unloaded_q": None}, "rejection_db"),
     ("filter", "Isolator", {"relative_cost": -1}, "relative_cost"),
     ("cable", "RG-58", {"loss_450_mhz_db_per_100_ft": 1}, "loss_450_mhz_db_per_100_ft")],
)  # fmt: skip
def test_figures_that_make_no_sense_are_refused_by_name(coordinator, noun, name, change, field):
    assert list(api_for(coordinator).patch(named(noun, name), change).json()["error"]["fields"]) == [field]


def test_an_edit_makes_stale_just_the_airports_that_use_the_type(ex1, coordinator, outsider):
    api, other = api_for(coordinator), outsider.roles.get().airport
    save(other, row("U", "460.000", filters="Isolator"))

    def stale_after(noun, name, change):
        before = [inventory_version(ex1), inventory_version(other)]
        assert api.patch(named(noun, name), change).status_code == 200
        return [
            airport.code for airport, was in zip((ex1, other), before, strict=True) if inventory_version(airport) > was
        ]

    assert stale_after("filter", "Isolator", {"reverse_loss_db": 30}) == ["EX2"]
    assert stale_after("radio", "Default VHF", {"iip3_dbm": 10}) == ["EX1"]
    assert stale_after("radio", "Default UHF business", {"iip3_dbm": 10}) == ["EX2"]
    assert stale_after("radio", "Default VHF", {"source": "A data sheet."}) == []
    assert stale_after("radio", "Modern VHF", {"iip3_dbm": 10}) == []
    assert stale_after("radio", "Modern VHF", {"is_default": True}) == ["EX1"]
    assert stored_catalogue().default_radio(130_400_000)["name"] == "Modern VHF"


def test_what_a_waiting_proposal_names_can_be_edited_but_not_renamed_or_deleted(ex1, coordinator, airline):
    propose(ex1, airline, row("B", cable="RG-58", cable_length_ft=20))
    api, version = api_for(coordinator), inventory_version(ex1)
    assert api.patch(named("cable", "RG-58"), {"name": "RG-58U"}).status_code == 409
    assert "A proposal at EX1 names RG-58" in delete(api, "cable", "RG-58").json()["error"]["message"]
    assert api.patch(named("cable", "RG-58"), {"loss_150_mhz_db_per_100_ft": 6}).status_code == 200
    assert inventory_version(ex1) == version + 1


def test_a_fitted_type_can_be_renamed_but_keeps_its_kind_and_stays(ex1, coordinator):
    save(ex1, row("F", filters="C2037 3.2 dB"))
    api = api_for(coordinator)
    assert api.patch(named("filter", "C2037 3.2 dB"), {"name": "Dual cavity"}).status_code == 200
    assert (station(ex1, "F").as_data().filters[0].name, station(ex1, "F").version) == ("Dual cavity", 2)
    assert "kind" in api.patch(named("filter", "Dual cavity"), {"kind": "notch"}).json()["error"]["fields"]
    assert delete(api, "filter", "Dual cavity").status_code == 409
    assert FilterType.objects.filter(name="Dual cavity").exists()


def test_an_unused_type_is_deleted_with_its_figures_on_the_record(coordinator):
    submit(
        client_for(coordinator), f"/equipment/cables/{CableType.objects.get(name='RG-58').pk}/delete/", reason="Unfit"
    )
    assert not CableType.objects.filter(name="RG-58").exists()
    assert (last_event("cable.deleted").before["name"], last_event("cable.deleted").reason) == ("RG-58", "Unfit")


def test_a_band_in_use_keeps_its_default_radio_and_so_does_the_catalogue(coordinator):
    api = api_for(coordinator)
    for change in ({"is_default": False}, {"band_high_hz": 120_000_000}):
        assert "no default radio for" in api.patch(named("radio", "Default VHF"), change).json()["error"]["message"]
    for other in RadioType.objects.filter(is_default=True).exclude(name="Default VHF"):
        assert delete(api, "radio", other.name).status_code == 204
    assert "the last default radio" in delete(api, "radio", "Default VHF").json()["error"]["message"]
    assert RadioType.objects.get(is_default=True).band_high_hz == 137_000_000


def test_only_a_coordinator_edits_the_catalogue(airline, reader):
    for user in (airline, reader):
        assert api_for(user).patch(named("cable", "RG-58"), {"name": "X"}).status_code == 403
        assert client_for(user).get("/equipment/cables/new/").status_code == 403
