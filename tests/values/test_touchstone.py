"""Touchstone files, as analysers write them and as they get damaged. Each made-up one loses 20 dB, then 40."""

import math
import random

import numpy as np
import pytest

from sites.equipment.sweeps import MAX_KEPT_POINTS, read_sweep, require_coverage
from sites.equipment.touchstone import read_touchstone
from sites.errors import FieldErrors, InputError
from tests.needs import public_file

PLAIN = "# MHz S DB R 50\n100 -9 0 -20 5 -20 5 -9 0\n150 -9 0 -40 5 -40 5 -9 0\n"
VERSION_2 = """[Version] 2.0
# MHz S DB R 50
[Number of Ports] 2
[Two-Port Data Order] 12_21
[Number of Frequencies] 2
[Reference] 50
50
[Begin Information]
[Anything] 1 2 3
[End Information]
[Network Data]
100 -9 0 -20 5 -21 5 -9 0
150 -9 0 -40 5 -41 5 -9 0
[Noise Data]
100 1 0.5 20 30
[End]
"""
FORMS = {
    "plain": PLAIN,
    "magnitudes": "# khz ma\n1e5 .3 0 .1 5 .1 5 .3 0\n1.5E+5 .3 0 .01 5 .01 5 .3 0",
    "real and imaginary": "#RI R 50.0 Hz S\n100000000 0 0 .06 -.08 .06 .08 0 0\n150000000 0 0 0 .01 -.01 0 0 0",
    "defaults": "#\n0.1 .3 0 .1 5 .1 5 .3 0\n0.15 .3 0 .01 5 .01 5 .3 0",
    "comments": "! 20 °C # GHz\n" + PLAIN.replace("\n", " ! [End]\n\n"),
    "wrapped": PLAIN.replace(" 5 -20", " 5\n\t-20").replace("150 -9 0", "150 -9 0\n"),
    "noise": PLAIN + "100 1 0.5 20 0.4\n150 1 0.5 20 0.4\n",
    "one way, in dB": PLAIN.replace("-20 5 -9 0", "0 0 0 0").replace("-40 5 -9 0", "0 0 0 0"),
    "the lesser loss": "# MHz DB\n100 -9 0 -25 5 -20 5 -9 0\n150 -9 0 -40 5 -47 5 -9 0",
    "decimal commas": PLAIN.replace("-20 ", "-20,0 "),
    "a repeated frequency": PLAIN + "150 -9 0 -43 5 -43 5 -9 0",
    "version 2": VERSION_2,
    "half a matrix": "[Version] 2.0\n# MHz DB\n[Matrix Format] Lower\n"
    "[Network Data]\n100 0 0 -20 5 -1 0\n150 0 0 -40 5 -1 0",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_the_file_gives_the_same_sweep(form):
    assert read_sweep(FORMS[form]) == [[100_000_000, 20], [150_000_000, 40]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_it_does_not_matter_how_the_file_was_saved(encoding, line_end):
    assert read_sweep(FORMS["comments"].replace("\n", line_end).encode(encoding)) == read_sweep(PLAIN)


REFUSED = [
    ("# MHz DB\n100 -9 0\n120 -9 0\n150 -9 0\n", "one-port"),
    (VERSION_2.replace("Ports] 2", "Ports] 1"), "one-port"),
    (VERSION_2.replace("Ports] 2", "Ports] 4"), "“4” ports"),
    (PLAIN.replace(" S ", " Z "), "Z-parameters"),
    (PLAIN.replace("R 50", "R 75"), "“75” ohms"),
    (PLAIN.replace("-40", "12"), "gain of 12.0 dB at 150.000 MHz"),
    (PLAIN.replace("-40", "nan"), "Line 3: “nan” is not a finite"),
    (PLAIN.replace("-40", "-1e999"), "not a finite"),
    (PLAIN.replace("DB", "MA"), "magnitude is negative"),
    (PLAIN.replace("150", "90"), "must rise"),
    (PLAIN.replace("-20 5 -20 5", "-20 5"), "Line 2: a point"),
    (PLAIN + PLAIN, "second sweep"),
    (PLAIN + "160 -9 0 -4", "cut short: line 4 breaks off. What is whole covers 100 to 150 MHz"),
    (PLAIN + "160 -9 0 -40 5 -40 5 -9 1e-", "cut short: line 4"),
    (PLAIN + "16", "cut short: line 4"),
    (VERSION_2.replace("Frequencies] 2", "Frequencies] 3"), "declares 3 points and holds 2.*100 to 150 MHz"),
    ("! Points: 401\n" + PLAIN, "cut short: it declares 401"),
    ("# MHz RI\n100 1 0 0 0 0 0 0 0\n", "zero throughout"),
    ("name,frequency\nA,130.4\n", "no Touchstone data"),
    (b"", "no Touchstone data"),
    (b" " * 5_000_001, "larger than 5 MB"),
    ([[1e8, math.nan]], "no measurement"),
    ([[1e8, "20"]], "not a frequency in Hz and a loss"),
    ({"a": 1}, "Give the text"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_file_that_cannot_be_used_is_refused_with_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read_sweep(content)


def test_a_sweep_that_misses_the_band_or_a_channel_says_what_it_covers():
    require_coverage("sweep", [[118e6, 1], [137e6, 1]], [("Ramp", 130_400_000)])
    with pytest.raises(FieldErrors, match="covers 100 to 130 MHz, so it does not cover the whole air band"):
        require_coverage("sweep", [[100e6, 1], [130e6, 1]])
    with pytest.raises(FieldErrors, match=r"does not cover Bus's 460\.650 MHz"):
        require_coverage("sweep", read_sweep(PLAIN), [("Bus", 460_650_000)])


@pytest.mark.parametrize("noise_db", [0.02, 8])
def test_thinning_keeps_the_span_and_never_raises_the_loss(noise_db):
    chance, hz = random.Random(1), np.arange(50_000_000, 250_000_001, 50_000)
    loss_db = [max(60 / (1 + ((one - 130e6) / 1e6) ** 2) + chance.gauss(0, noise_db), 0) for one in hz.tolist()]
    kept = read_sweep(list(zip(hz.tolist(), loss_db, strict=True)))
    lowered_db = loss_db - np.interp(hz, *np.array(kept).T)
    assert len(kept) <= MAX_KEPT_POINTS
    assert (kept[0][0], kept[-1][0]) == (hz[0], hz[-1])
    assert -1e-6 <= lowered_db.min() <= lowered_db.max() < 15 * noise_db
    assert read_sweep(kept) == kept


@pytest.mark.parametrize(
    ("name", "mhz", "loss_db"),
    [("nanovna-fm-notch", 104.48, 58.16), ("nanovna-fm-notch", 130.35, 10.70),
     *((f"attenuator-{form}", 132.531, 6.03) for form in ("db", "ma", "ri"))],
)  # fmt: skip
def test_real_files_give_what_scikit_rf_reads_in_them(name, mhz, loss_db):
    content = public_file(f"{name}.s2p").read_bytes()
    for points in (read_touchstone(content), read_sweep(content)):
        assert np.interp(mhz * 1e6, *np.array(points).T) == pytest.approx(loss_db, abs=0.02)
    with pytest.raises(InputError, match="cut short"):
        read_sweep(content[: content.index(b"\n", len(content) // 2) + 20])
