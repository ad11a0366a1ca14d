"""Roofs and gates by hand, their layout in feet, and finding them by name."""

from types import SimpleNamespace

import numpy as np
import pytest
from django.core.exceptions import PermissionDenied

from sites.base.geometry import Position, to_position
from sites.errors import FieldErrors, InputError
from sites.roofs import geometry
from sites.roofs.layout import airport_layout
from sites.roofs.lookup import NameIndex, find_gate, find_roof
from sites.roofs.services import add_gate, add_roof, change_feature, delete_feature
from tests.roofs.made_up import box, position


@pytest.mark.parametrize("origin", [Position(41.98, -87.9), Position(-33.9, 151.2), Position(71.3, 179.99)])
def test_feet_agree_with_the_geodesic_out_to_ten_miles(origin):
    feet = np.random.default_rng(1).uniform(-37_000, 37_000, (50, 2))
    degrees = np.array([to_position(origin, *at)[::-1] for at in feet])
    assert np.abs(geometry.to_feet(origin, degrees) - feet).max() < 0.1


def test_a_gate_takes_the_roof_that_it_is_on_or_within_reach_of(ex1, coordinator):
    assert airport_layout(ex1).as_json() == {"roofs": [], "gates": [], "credit": ""}
    for name, east_ft in {"On": 50, "Near": 290, "Far": 310}.items():
        add_gate(ex1, {"name": name, **position(ex1, east_ft, 10)}, actor=coordinator)
    outline = box(ex1, 0, 0, 100, 400, holes=[(20, 100, 80, 300)])
    roof = add_roof(ex1, {"name": "Terminal 1", "outline": outline, "height_ft": "10 m"}, actor=coordinator)
    layout = airport_layout(ex1)
    assert {gate.name: gate.roof_id for gate in layout.gates} == {"On": roof.pk, "Near": roof.pk, "Far": None}
    assert layout.roofs[0].area.area == pytest.approx(100 * 400 - 60 * 200, rel=0.002)
    assert layout.roofs[0].height_ft == pytest.approx(32.81, abs=0.01)
    assert layout.roof_at(50, 200) is None
    assert layout.roof_at(*layout.roofs[0].centre).name == "Terminal 1"
    assert (find_roof(ex1, "t1"), find_gate(ex1, "gate near").name) == (roof, "Near")
    change_feature(roof, {"outline": box(ex1, 300, 0, 400, 400)}, actor=coordinator)
    assert {gate.name for gate in roof.gates.all()} == {"Near", "Far"}


def test_each_edit_is_logged_and_makes_studies_stale(ex1, coordinator, airline):
    version = ex1.inventory_version
    gate = add_gate(ex1, {"name": "B1", **position(ex1, 0, 0)}, actor=coordinator)
    with pytest.raises(PermissionDenied):
        change_feature(gate, {"name": "Mine"}, actor=airline)
    for _ in range(2):
        change_feature(gate, {"name": "B2"}, actor=coordinator)
    delete_feature(gate, actor=coordinator)
    ex1.refresh_from_db()
    assert ex1.inventory_version == version + 3
    actions = ex1.events.filter(subject_type="gate").order_by("pk").values_list("action", flat=True)
    assert list(actions) == ["gate.created", "gate.changed", "gate.deleted"]


def test_bad_roofs_are_refused_by_field(ex1, coordinator):
    good = box(ex1, 0, 0, 100, 100)
    a, b, c, d, _ = good["coordinates"][0]
    add_roof(ex1, {"name": "Hall É", "outline": good}, actor=coordinator)
    for change, message in [
        ({"name": "hall é"}, "name: EX1 has a roof named Hall É"),
        ({"outline": good | {"coordinates": [[a, c, b, d]]}}, "outline: The outline crosses itself"),
        ({"outline": good | {"coordinates": [[p[::-1] for p in (a, b, c)]]}}, "swapped"),
        ({"outline": box(ex1, 60_000, 0, 60_100, 100)}, "more than 10 miles"),
        ({"outline": "41.9, -87.9\n41.9"}, "Line 2"),
        ({"outline": {"type": "Polygon", "coordinates": [[a, b, ["x", 1]]]}}, "two numbers"),
        ({"height_ft": 0}, "height_ft: It must be from 1"),
    ]:
        with pytest.raises(FieldErrors, match=message):
            add_roof(ex1, {"name": "Other", "outline": good} | change, actor=coordinator)


GATES = NameIndex(
    [SimpleNamespace(name=name) for name in ("B12", "B1", "C12", "G14", "G14/G14A", "M14/15", "K-3", "K 3", "1-12")],
    "gate",
    "EX1",
)


@pytest.mark.parametrize(
    ("typed", "name"),
    [("b12", "B12"), ("gate b-12", "B12"), ("Near Gate B 01", "B1"), ("G14", "G14"), ("m15", "M14/15"), ("k-3", "K-3")],
)
def test_gates_are_found_as_typed(typed, name):
    assert GATES.find(typed).name == name


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("K3", "could be K 3 or K-3"),
        ("12", "Did you mean 1-12, B12 or C12"),
        ("B13", "Did you mean"),
        ("Terminal 1, near gate B12", "Did you mean B12\\?"),
        ("11-2", "no gate"),
    ],
)
def test_no_gate_is_guessed(typed, message):
    with pytest.raises(InputError, match=message):
        GATES.find(typed)
