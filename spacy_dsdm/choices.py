"""Settings that must be one of a few names."""

from collections.abc import Sequence
from typing import Any

from .errors import DsdmError


def require_choice(what: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise DsdmError(f"Unknown {what} {value!r}. Choose from {', '.join(choices)}.")


def check_flag(setting: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise DsdmError(f"{setting} must be true or false; received {value!r}.")
    return value
