"""JSON by msgspec, which writes a hub's study in a tenth of the standard library's time."""

import json
from typing import Any

import msgspec
from django.db import models


def _as_builtin(value: object) -> object:
    """Msgspec takes no subclass of these, such as a `Note` or a NumPy float."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, float):
        return float(value)
    raise TypeError(f"{type(value).__name__} is not a JSON value")


_encoder = msgspec.json.Encoder(enc_hook=_as_builtin, decimal_format="number")


def to_json(content: object) -> bytes:
    """Compact UTF-8. NaN and the infinities, which JSON lacks, become null."""
    return _encoder.encode(content)


def from_json(text: bytes | str) -> Any:
    try:
        return msgspec.json.decode(text)
    except msgspec.DecodeError:
        return json.loads(text)  # it may have written NaN, or half a surrogate pair


def split_json(text: bytes) -> dict[str, bytes]:
    """An object's values by name, each still as JSON."""
    return {name: bytes(value) for name, value in msgspec.json.decode(text, type=dict[str, msgspec.Raw]).items()}


def split_json_list(text: bytes) -> list[bytes]:
    return list(map(bytes, msgspec.json.decode(text, type=list[msgspec.Raw])))


class _Encoder(json.JSONEncoder):
    def encode(self, o: object) -> str:
        return to_json(o).decode()


class _Decoder(json.JSONDecoder):
    def decode(self, s: str, *_: Any, **__: Any) -> Any:
        return from_json(s)


class LargeJSONField(models.JSONField):  # type: ignore[type-arg,unused-ignore]
    """A JSONField that is quicker to write and read. To a migration it is a plain one."""

    def __init__(self, **options: Any) -> None:
        super().__init__(encoder=_Encoder, decoder=_Decoder, **options)

    def deconstruct(self) -> Any:
        name, _, args, options = super().deconstruct()
        del options["encoder"], options["decoder"]
        return name, "django.db.models.JSONField", args, options
