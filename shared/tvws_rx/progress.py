"""How long steps say what they are doing."""

from collections.abc import Callable

Progress = Callable[[str], None]


def quiet(_step: str) -> None:
    """Reports nothing."""
