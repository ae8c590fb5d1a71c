"""XML as a stream of small trees, in bounded memory. No entity is expanded, and nothing is fetched."""

import io
from collections.abc import Collection, Iterator
from typing import IO, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from tvws_rx import limits
from tvws_rx.errors import InputError
from tvws_rx.user_files.formats.archives import ZIP_ERRORS, damaged

# The elements that an element is in, outermost first, without their children.
Ancestors = tuple[Element, ...]

_CHUNK_BYTES = 64 * 1024
_DEEPEST = 200
_MOST_ELEMENTS_IN_ONE = 200_000
_LONGEST_TAG_BYTES = 4 * limits.MIB


def elements(
    stream: IO[bytes], names: Collection[str], label: str, encoding: str | None = None
) -> Iterator[tuple[Ancestors, Element]]:
    """Each outermost element with one of the names. Tags lose their prefixes, which files often fail to declare."""
    collector = _Collector(names, label)
    for _ in collector.read(stream, encoding):
        found, collector.found = collector.found, []
        yield from found


def root_name(utf8: bytes, label: str) -> str:
    collector = _Collector((), label)
    return next((collector.root for _ in collector.read(io.BytesIO(utf8), "utf-8") if collector.root), "")


def text_of(element: Element | None) -> str:
    return "" if element is None else "".join(element.itertext()).strip()


class _Collector:
    def __init__(self, names: Collection[str], label: str) -> None:
        self._names, self._label = names, label
        self.root = ""
        self.found: list[tuple[Ancestors, Element]] = []
        self._ancestors: list[Element] = []
        self._builder = TreeBuilder()
        # Within the tree that is being built.
        self._depth = self._size = 0

    def read(self, stream: IO[bytes], encoding: str | None) -> Iterator[None]:
        """Pauses after each chunk."""
        self._parser = parser = expat.ParserCreate(encoding)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = parser.SkippedEntityHandler = parser.AttlistDeclHandler = self._refuse_declaration
        try:
            chunk, read_bytes = stream.read(_CHUNK_BYTES).lstrip(), 0
            while chunk:
                parser.Parse(chunk)
                if (read_bytes := read_bytes + len(chunk)) - parser.CurrentByteIndex > _LONGEST_TAG_BYTES:
                    self._refuse_size()
                yield
                chunk = stream.read(_CHUNK_BYTES)
            parser.Parse(b"", True)
            yield
        except ZIP_ERRORS as error:
            raise damaged(self._label) from error
        # The last two are for an encoding that expat does not know.
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise InputError(f"{self._label} has XML that cannot be read: {error}. Save it again.") from error

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if not self._depth:
            self.root = self.root or tag
            if tag not in self._names:
                self._ancestors.append(Element(tag))
                if len(self._ancestors) > _DEEPEST:
                    self._refuse_size()
                return
            self._builder, self._size = TreeBuilder(), 0
            self._parser.CharacterDataHandler = self._builder.data
        self._depth += 1
        self._size += 1
        if self._depth > _DEEPEST or self._size > _MOST_ELEMENTS_IN_ONE:
            self._refuse_size()
        self._builder.start(tag, attributes)

    def _end(self, tag: str) -> None:
        if not self._depth:
            self._ancestors.pop()
            return
        element = self._builder.end(tag)
        self._depth -= 1
        if not self._depth:
            self._parser.CharacterDataHandler = None
            self.found.append((tuple(self._ancestors), element))

    def _refuse_declaration(self, *_: object) -> NoReturn:
        raise InputError(f"{self._label} has XML entities or declarations of its own, which are not expanded.")

    def _refuse_size(self) -> NoReturn:
        raise InputError(f"{self._label} has an XML element that is too large, or too deeply nested.")
