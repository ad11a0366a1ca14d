"""Words a type of radio as the figures that a buyer can order by."""

from analysis.rf.equipment import Curve, Radio


def radio_specification(radio: Radio, *, transmits: bool = True, receives: bool = True) -> str:
    """List the figures that a study counts on, as one clause. A radio that only sends or listens needs fewer."""
    figures = ["FCC type accepted"] if radio.type_accepted else []
    if transmits:
        isolator = ", with an isolator built in" if radio.built_in_isolator else ""
        figures += [
            f"transmitter IM attenuation of {_signed(radio.im_attenuation_db)} dB or more{isolator}",
            f"noise in a receiver's channel of at most {_points(radio.noise_dbc, 'dBc')}",
            f"harmonics of at most {_signed(radio.harmonic_dbc)} dBc",
        ]
    if receives:
        intercepts = ", ".join(map(_signed, (radio.iip2_dbm, radio.iip3_dbm))) + f" and {_signed(radio.iip5_dbm)}"
        figures += [
            f"no blocking up to {_points(radio.tolerated_dbm, 'dBm')}",
            f"input IP2, IP3 and IP5 of at least {intercepts} dBm",
            f"squelch at {_signed(radio.threshold_dbm)} dBm",
        ]
        if any(db for _, db in radio.preselector_db):
            rejecting = tuple(point for point in radio.preselector_db if point[1])
            figures.append(f"rejection of at least {_points(rejecting, 'dB', 'outside the band')}")
    return "; ".join(figures)


def _points(curve: Curve, unit: str, where: str = "off") -> str:
    """Such as "−70/−106 dBc at 0.025/0.2 MHz off"."""
    levels, offsets = "/".join(_signed(db) for _, db in curve), "/".join(f"{hz / 1e6:g}" for hz, _ in curve)
    return f"{levels} {unit} at {offsets} MHz {where}"


def _signed(value: float) -> str:
    return f"{value:g}".replace("-", "−")
