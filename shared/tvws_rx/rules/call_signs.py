"""How a typed call sign is matched to known ones."""

from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def normalize(call_sign: str) -> str:
    return call_sign.replace(" ", "").upper()


def without_suffix(call_sign: str) -> str:
    """WNPB for wnpb-tv."""
    return normalize(call_sign).partition("-")[0]


def matching(call_sign: str, known: Iterable[tuple[str, T]]) -> list[T]:
    """The exact matches in any letter case or, failing those, the ones that differ only in their suffix."""
    wanted, stem = normalize(call_sign), without_suffix(call_sign)
    same_stem = [(other, value) for other, value in known if without_suffix(other) == stem]
    return [value for other, value in same_stem if normalize(other) == wanted] or [value for _, value in same_stem]
