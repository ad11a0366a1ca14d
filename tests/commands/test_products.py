import csv
import io
import json

import pytest

from afc.cli import main


@pytest.fixture
def products(capsys):
    def run(words):
        assert main(["products", *words.split()]) == 0
        return capsys.readouterr()

    return run


def test_the_guidelines_two_tones_as_json_text_and_csv(products):
    listed = json.loads(products("130.4 130.6 --orders 3,5,7 --format json").out)["products"]
    assert listed[0] == {"frequency_hz": 130_200_000, "order": 3, "coefficients": [2, -1]}
    assert [one["frequency_hz"] // 1000 for one in listed] == [130_200, 130_800, 130_000, 131_000, 129_800, 131_200]
    assert "130.200 3 2×130.400 − 130.600" in " ".join(products("130.4 130.6").out.split())
    rows = list(csv.reader(io.StringIO(products("130.6 130.4 --orders 3 --format csv").out)))
    assert rows == [
        ["frequency_hz", "order", "130.600", "130.400"],
        ["130200000", "3", "-1", "2"],
        ["130800000", "3", "2", "-1"],
    ]


def test_the_count_is_the_length_of_the_list_and_pages_make_up_the_list(products):
    words = "130.4 130.6 131.010 129.17 136.5 460.7 --format json"
    listed = json.loads(products(words).out)["products"]
    counted = json.loads(products(f"{words} --count").out)
    assert counted["total"] == len(listed) == sum(channel["count"] for channel in counted["channels"])
    assert counted["spacing_hz"] == 8333
    assert max(sum(map(bool, one["coefficients"])) for one in listed) == 5
    assert json.loads(products(f"{words} --offset 10 --limit 7").out)["products"] == listed[10:17]
    two = json.loads(products(f"{words} --signals 2").out)["products"]
    assert two == [one for one in listed if sum(map(bool, one["coefficients"])) == 2]


def test_a_band_includes_its_ends_and_may_hold_nothing(products):
    assert json.loads(products("130.4 130.6 --band 130.2-130.8 --count --format json").out)["total"] == 2
    assert (
        json.loads(products("130.4 130.6 --band 0-1 --orders 2 --format json").out)["products"][0]["frequency_hz"]
        == 200_000
    )
    assert json.loads(products("130.4 130.6 --band 140-141 --format json").out) == {"products": []}
    assert products("130.4 130.6 --band 140-141 --count").out.startswith("0 products")


def test_a_list_gives_the_carrier_of_a_narrow_channel_so_that_its_sums_can_be_checked(products):
    assert "130.610 is 130.608333 MHz" in products("130.4 130.61").out
    assert "Carriers" not in products("130.4 130.6").out


def test_a_repeated_frequency_counts_once_and_says_so(products):
    out, err = products("130.4 130.400 130.6 --orders 3 --format json")
    assert [one["coefficients"] for one in json.loads(out)["products"]] == [[2, 0, -1], [-1, 0, 2]]
    assert "counts once" in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("130.4 abc", "abc"),
        ("130.4 130.413", "on no channel"),
        ("130.4", "at least two"),
        ("130.4 130.6 --orders three", "--orders"),
        ("130.4 130.6 --orders 9", "from 2 to 7"),
        ("130.4 130.6 --signals 1", "at least 2 signals"),
        ("130.4 130.6 --band 137-118", "upwards"),
        ("130.4 130.6 --band 118", "--band"),
        ("130.4 130.6 --limit -1", "negative"),
        ("130.4 130.6 --count --limit 1", "--count makes none"),
        (" ".join(f"{129 + step * 0.025:.3f}" for step in range(80)), "Use --count"),
    ],
)
def test_bad_input_exits_2_with_its_cause(words, cause, capsys):
    assert main(["products", *words.split()]) == 2
    out, err = capsys.readouterr()
    assert cause in err and not out
