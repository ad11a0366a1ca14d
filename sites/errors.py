"""Bad input, in words for the person who gave it."""

from collections.abc import Mapping, Sequence


class InputError(ValueError):
    """Input that cannot be used. Its message names the cause and can be shown as it is."""


class FieldErrors(InputError):
    """Every fault of one thing, by field."""

    def __init__(self, errors: Mapping[str, Sequence[str] | str]) -> None:
        self.errors: dict[str, list[str]] = {
            field: [messages] if isinstance(messages, str) else list(messages) for field, messages in errors.items()
        }
        super().__init__(self.errors)

    def __str__(self) -> str:
        return " ".join(f"{field}: {message}" for field, messages in self.errors.items() for message in messages)
