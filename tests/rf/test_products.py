import random
from collections import Counter
from itertools import combinations, islice, product
from math import comb

import pytest

from analysis.rf.errors import StudyError
from analysis.rf.products import Mixer, count_products, counts, enumeration, list_products, product_batches


def brute_force(mixer):
    """Every product as (order, frequency, {(place, coefficient)}), straight from the definition."""
    carriers, channels = mixer.carriers_hz, mixer.channels_hz or mixer.carriers_hz
    places = [place for place, hz in enumerate(carriers) if carriers.index(hz) == place]
    top = max(mixer.orders)
    found = []
    for signals in range(2, min(top, mixer.max_signals) + 1):
        largest = top - signals + 1
        values = [k for k in range(-largest, largest + 1) if k]
        forms = [form for form in product(values, repeat=signals) if sum(map(abs, form)) in mixer.orders]
        for chosen in combinations(places, signals):
            if len({channels[place] for place in chosen}) == signals:
                for form in forms:
                    hz = sum(k * carriers[place] for k, place in zip(form, chosen, strict=True))
                    if mixer.band_hz[0] <= hz <= mixer.band_hz[1]:
                        found.append((sum(map(abs, form)), hz, frozenset(zip(chosen, form, strict=True))))
    return found


def listed(mixer, offset=0, limit=None):
    return [
        (one.order, one.frequency_hz, frozenset(zip(one.places, one.coefficients, strict=True)))
        for one in islice(list_products(mixer, count_products(mixer), offset), limit)
    ]


def random_mixer(seed):
    rng = random.Random(seed)
    vhf = [130_000_000 + 25_000 * step + narrow for step in range(6) for narrow in (0, 0, 8333, 16_667)]
    others = [40_000_000, 45_000_000, 91_700_000, 107_900_000, 118_000_000, 243_000_000, 390_000_000, 460_656_250]
    channels = [rng.choice(vhf if rng.random() < 0.7 else others) for _ in range(rng.randint(2, 8))]
    return Mixer(
        carriers_hz=[hz + (rng.choice([0, 0, -7500, 5000, 1234]) if hz % 25_000 == 0 else 0) for hz in channels],
        channels_hz=channels,
        orders=rng.choice([(3, 5), (3, 5), (3,), (2, 4), (5, 3, 7)]),
        max_signals=rng.choice([2, 3, 4, 5]),
        band_hz=rng.choice([(117_975_000, 137_000_000), (1, 10**10), (130_025_000, 130_100_000), (10**6, 10**8)]),
    )


@pytest.mark.parametrize("seed", range(40))
def test_counts_and_lists_match_brute_force_with_narrow_channels_offsets_and_mixed_bands(seed):
    mixer = random_mixer(seed)
    expected = brute_force(mixer)
    counted = {
        (order, hz): count
        for order, spectrum in count_products(mixer).items()
        for hz, count in zip(spectrum.frequency_hz.tolist(), spectrum.counts.tolist(), strict=True)
    }
    assert counted == Counter((order, hz) for order, hz, _ in expected)
    products = listed(mixer)
    assert Counter(products) == Counter(expected)
    assert [one[:2] for one in products] == sorted(one[:2] for one in expected)


def test_long_ranges_list_the_same_products():
    mixer = Mixer(carriers_hz=random.Random(1).sample(range(118_000_000, 137_000_000, 25_000), 24), max_signals=3)
    assert Counter(listed(mixer)) == Counter(brute_force(mixer))


def test_the_guidelines_two_tones_give_their_third_fifth_and_seventh_orders():
    products = listed(Mixer(carriers_hz=[130_400_000, 130_600_000], orders=(3, 5, 7)))
    assert [(order, hz // 1000) for order, hz, _ in products] == [
        *((3, 130_200), (3, 130_800), (5, 130_000), (5, 131_000), (7, 129_800), (7, 131_200))
    ]


def test_billions_of_products_are_counted_exactly():
    n = 300
    mixer = Mixer(carriers_hz=[125_000_000 + 8333 * step + step // 3 for step in range(n)])
    # The carriers span 2.5 MHz, so each product whose coefficients add up to 1 is in the band, and no other is.
    third = n * (n - 1) + 3 * comb(n, 3)
    fifth = n * (n - 1) + (6 + 3) * comb(n, 3) + 12 * comb(n, 4) + 4 * comb(n, 4) + 10 * comb(n, 5)
    # 2A+B−C−D has 12 spellings and A+B+C−2D has 4; 2A+B−2C has 6 and 3A−B−C has 3.
    assert [spectrum.total for spectrum in count_products(mixer).values()] == [third, fifth]


def test_a_page_from_any_offset_is_that_part_of_the_whole_list(monkeypatch):
    mixer = Mixer(carriers_hz=[130_000_000 + 25_000 * step for step in (0, 1, 3, 4, 9, 11, 12)])
    whole = listed(mixer)
    for at_once in 5, 100:
        monkeypatch.setattr(enumeration, "_SORTED_AT_ONCE", at_once)
        for offset in 0, 1, 146, 147, 148, 700, len(whole) - 1, len(whole), len(whole) + 9:
            assert listed(mixer, offset, 60) == whole[offset : offset + 60]


def test_the_first_of_billions_come_without_the_rest():
    mixer = Mixer(carriers_hz=range(128_000_000, 133_000_000, 25_000), orders=(5,))
    assert max(len(batch.frequency_hz) for batch in islice(product_batches(mixer), 100)) <= 200_000
    # The lowest product is 3×128.000 − 2×132.975.
    assert next(list_products(mixer, count_products(mixer))).frequency_hz == 118_050_000


def test_products_are_binned_to_the_nearest_channel():
    # 2×130.000 − 130.016667 and the reverse fall on 129.983333 and 130.033334.
    spectrum = count_products(Mixer(carriers_hz=[130_000_000, 130_016_667], orders=(3,)))[3]
    assert spectrum.by_channel(25_000) == {129_975_000: 1, 130_025_000: 1}
    assert spectrum.by_channel(8333) == {129_983_333: 1, 130_033_333: 1}


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"carriers_hz": range(10**8, 10**8 + 1001)}, "limit is 1,000"),
        ({"carriers_hz": [0, 10**8]}, "above 0"),
        ({"orders": (1,)}, "from 2 to 7"),
        ({"orders": ()}, "from 2 to 7"),
        ({"max_signals": 1}, "at least 2"),
        ({"band_hz": (2, 1)}, "upwards"),
        ({"carriers_hz": range(10**8, 125 * 10**6, 25_000), "orders": (7,)}, "too many products"),
    ],
)
def test_what_cannot_be_counted_is_refused_with_its_cause(fields, cause):
    with pytest.raises(StudyError, match=cause):
        count_products(Mixer(**{"carriers_hz": [130_400_000, 130_600_000]} | fields))


def test_a_few_carriers_on_no_common_grid_are_counted_and_many_are_refused(monkeypatch):
    monkeypatch.setattr(counts, "MAX_CELLS", 200_000)
    few = Mixer(carriers_hz=random.Random(1).sample(range(118_000_000, 137_000_000), 8))
    assert Counter(listed(few)) == Counter(brute_force(few))
    with pytest.raises(StudyError, match="off the 25 kHz grid"):
        count_products(Mixer(carriers_hz=random.Random(1).sample(range(118_000_000, 137_000_000), 80)))
