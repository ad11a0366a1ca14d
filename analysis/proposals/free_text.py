"""Notes, reasons and comments as people write them."""

from sites.errors import FieldErrors

MAX_TEXT = 5000


def clean_text(text: str, field: str, *, needed: str = "", max_length: int = MAX_TEXT) -> str:
    """Line breaks are kept. `needed` is the refusal of an empty text; without it, none is needed."""
    text = text.replace("\r\n", "\n").replace("\0", "").strip()
    if needed and not text:
        raise FieldErrors({field: needed})
    if len(text) > max_length:
        raise FieldErrors({field: f"It has {len(text):,} characters, and the limit is {max_length:,}."})
    return text
