"""The shape of a list."""

from typing import Generic, TypeVar

from msgspec import UNSET, Struct, UnsetType

T = TypeVar("T")


class Page(Struct, Generic[T]):
    """`warnings` is there only if the request had an unknown parameter or source."""

    snapshot: str
    items: list[T]
    next_cursor: str | None
    warnings: list[str] | UnsetType = UNSET
