"""Valid stations of every shape, for the round-trip properties."""

from hypothesis import strategies as st

from sites.base.values import parse_text

AWKWARD = ["=1+1", "'=A1", "+1", "-5", "@x", "'", "007", "1E2", "a,b;c", 'a "b"', "<r>x</r>", "_x0041_", "Total", "é中"]
texts = st.sampled_from(AWKWARD) | st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=8)
texts = texts.filter(lambda text: text not in {'"', "''", "”", "“", "″", "〃"})  # ditto marks are refused
channels = st.builds(
    lambda block, step: f"{(118_000 + block * 25 + step) / 1000:.3f}",
    st.integers(0, 759),
    st.sampled_from([0, 5, 10, 15]),
) | st.sampled_from(["460.6625", "101.1", "243", "34.1"])
positions = st.one_of(
    st.just({}),
    st.fixed_dictionaries({"latitude": st.floats(41.95, 42), "longitude": st.floats(-87.95, -87.85)}),
    st.fixed_dictionaries({"east_ft": st.floats(-9000, 9000), "north_ft": st.sampled_from([0, 1000, 1.125, -12.345])}),
)
cables = st.just({}) | st.just({"cable": "LMR-400", "cable_length_ft": "20 m", "outdoor_cable_ft": 10.125})
details = st.fixed_dictionaries(
    {"frequency_mhz": channels, "power_w": st.floats(0.01, 50_000), "height_ft": st.floats(0, 300)},
    optional={
        "licensee": st.sampled_from(["Alpha Air", "=cmd|' /C calc'!A0", "Aérea, S.A."]),
        "call_sign": texts,
        "network": texts,
        "licence": texts,
        "rx_frequency_mhz": channels,
        "offset_khz": st.floats(-8, 8),
        "role": st.sampled_from(["receiver", "transmitter"]),
        "service": st.sampled_from(["local", "atc"]),
        "im_attenuation_db": st.floats(0, 150),
        "duty_cycle": st.floats(0.001, 1),
        "radio": st.just("Older VHF"),
        "filters": st.sampled_from(["C2037 3.2 dB", "Isolator; Notch cavity @ 150.0125; Isolator"]),
        "ground_elevation_ft": st.floats(-100, 9000),
        "gain_dbi": st.floats(-3, 12),
        "grounding_kit": st.booleans(),
        "licence_expires": st.dates().filter(lambda day: 1900 <= day.year <= 2200),
        "installed_on": st.just("2020-01-02"),
        "declarations": st.just({"coordination": "yes", "telephone-surge-protection": "n/a"}),
    },
)


@st.composite
def station_rows(draw, max_size=4):
    names = draw(st.lists(texts, min_size=1, max_size=max_size, unique_by=lambda name: parse_text(name, 99).casefold()))
    rows = [{"name": name} | draw(details) | draw(positions) | draw(cables) for name in names]
    if draw(st.booleans()):
        rows.append({"name": "on a shared mast", "frequency_mhz": "121.5", "role": "receiver", "antenna": names[0]})
    return rows
