"""From the bytes of a file, as people save them, to a tree. No other file or URL is opened."""

import codecs
import re
from collections import Counter
from typing import Any
from xml.parsers import expat

from lxml import etree

from .. import _api
from .._errors import InputError, LimitError, quoted
from .tree import NAMESPACES, Element

MAX_TAGS = 1_000_000
MAX_ATTRIBUTES = 2_000_000
MAX_ENTITY_BYTES = 4 * 2**20
_MAX_ENTITY_DEPTH = 20
"""Entities that are nested deeper are taken for a loop."""

_SIGNATURES = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")
_DECLARATION = re.compile(r"<\?xml\s[^>]*>")
_REFERENCE = re.compile(r"&([^\s&;#]+);")
_EXPORT_AGAIN = "save or export the drawing as SVG again"


def _decode(data: bytes) -> str:
    """By the byte-order mark, the declaration, UTF-8 or else Windows Latin-1, in that order."""
    marked = [encoding for signature, encoding in _SIGNATURES if data.startswith(signature)][:1]
    declared = _DECLARED.match(data)
    # A declaration that could be read as ASCII is wrong if it names a wide encoding.
    named = [declared[1].decode()] if declared and not re.search(b"16|32", declared[1][-5:]) else []
    for encoding in marked or [*named, "utf-8", "cp1252", "latin-1"]:
        try:
            return data.decode(encoding)
        except UnicodeError:
            continue
        except LookupError:
            raise InputError(f"the encoding {quoted(encoding)} is unknown; save as UTF-8") from None
    raise InputError(f"the file is cut off or is not valid {marked[0]}; {_EXPORT_AGAIN}")


class _Prolog:
    """What stands before the root's content, read without expanding anything there."""

    class _Done(Exception):
        pass

    def __init__(self, data: bytes) -> None:
        self.entities: dict[str, str] = {}
        self._parser = expat.ParserCreate("utf-8")
        self._parser.EntityDeclHandler = self._entity
        self._parser.StartElementHandler = self._root
        try:
            self._parser.Parse(data, True)
        except self._Done:
            pass
        except expat.ExpatError as error:
            if "amplification" in str(error):
                raise _entity_limit() from None
            raise InputError(
                f"the file is not SVG, or is cut off ({error}); {_EXPORT_AGAIN}"
            ) from None

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        if value is None or is_parameter:
            raise InputError(
                f"the DOCTYPE's entity {quoted(name)} is external or a parameter entity, and "
                "those are never read; put its content in the file"
            )
        self.entities.setdefault(name, value)

    def _root(self, name: str, attributes: dict[str, str]) -> None:
        self.name, self.attributes = name, attributes
        self.end_of_name = self._parser.CurrentByteIndex + len(f"<{name}".encode())
        raise self._Done


def _entity_limit() -> LimitError:
    return LimitError(
        f"the DOCTYPE's entities loop or expand to more than {MAX_ENTITY_BYTES >> 20} MB; "
        "export the drawing without entities"
    )


def _check_entities(text: str, entities: dict[str, str]) -> None:
    sizes: dict[str, int] = {}

    def expansion(text: str, depth: int) -> int:
        total = 0
        for name, uses in Counter(_REFERENCE.findall(text)).items():
            if name in entities and name not in sizes:
                if depth > _MAX_ENTITY_DEPTH:
                    raise _entity_limit()
                sizes[name] = 1 + len(entities[name]) + expansion(entities[name], depth + 1)
            total += uses * sizes.get(name, 0)
        return total

    if entities and expansion(text, 0) > MAX_ENTITY_BYTES:
        raise _entity_limit()


def _with_namespaces(data: bytes, prolog: _Prolog) -> bytes:
    """Declares the usual namespaces where SVG that was cut out of a web page lacks them."""
    wanted = {"xmlns": NAMESPACES["svg"]} if prolog.name == "svg" else {}
    for prefix, uri in NAMESPACES.items():
        if f"{prefix}:".encode() in data and f"xmlns:{prefix}".encode() not in data:
            wanted[f"xmlns:{prefix}"] = uri
    added = "".join(
        f' {key}="{uri}"' for key, uri in wanted.items() if key not in prolog.attributes
    )
    return data[: prolog.end_of_name] + added.encode() + data[prolog.end_of_name :]


class _NothingOutside(etree.Resolver):
    """Answers any request for an external DTD with an empty one."""

    def resolve(self, url: str | None, public_id: str | None, context: Any) -> Any:
        return self.resolve_string("", context)


def _nesting_limit() -> LimitError:
    return LimitError(
        f"elements are nested more than {_api.about()['most_depth']} deep; ungroup some"
    )


def parse(content: bytes | str) -> Element:
    """The root of an SVG document."""
    text = content if isinstance(content, str) else _decode(content)
    text = text.strip("\ufeff\0\x1a \t\r\n")
    if not text:
        raise InputError("the file is empty; give an SVG drawing")
    if declaration := _DECLARATION.match(text):
        text = text[declaration.end() :]
    if text.count("<") > MAX_TAGS or text.count('="') + text.count("='") > MAX_ATTRIBUTES:
        raise LimitError(
            f"the file has more than {MAX_TAGS} tags or {MAX_ATTRIBUTES} attributes; "
            "save the artwork to sample by itself"
        )
    data = text.encode(errors="replace")
    prolog = _Prolog(data)
    if prolog.name.rpartition(":")[2] != "svg":
        raise InputError(f"the file holds <{prolog.name[:40]}>, not <svg>; {_EXPORT_AGAIN}")
    _check_entities(text, prolog.entities)
    # Embedded bitmaps need huge_tree. The limits that it lifts are checked here instead.
    parser = etree.XMLParser(huge_tree=True, resolve_entities=True, strip_cdata=False)
    parser.resolvers.add(_NothingOutside())
    try:
        root = etree.fromstring(_with_namespaces(data, prolog), parser)
    except etree.XMLSyntaxError as error:
        if "depth in document" in str(error):
            raise _nesting_limit() from None
        raise InputError(f"the SVG is damaged or cut off ({error.msg}); {_EXPORT_AGAIN}") from None
    level = [root]
    for _ in range(_api.about()["most_depth"]):
        level = [child for element in level for child in element]
        if not level:
            return root
    raise _nesting_limit()
