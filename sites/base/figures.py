"""Figures as people read them, on pages and on paper alike."""


def decibels(value: float | None) -> str:
    """Write a level to a tenth of a decibel, with a true minus sign."""
    return "–" if value is None else f"{value:z.1f}".replace("-", "−")


def figure(value: float | None, places: int = 2) -> str:
    """Write watts, feet and their like, without float noise."""
    if value is None:
        return "–"
    text = f"{value:z,.{places}f}".replace("-", "−")
    return text.rstrip("0").rstrip(".") if places else text
