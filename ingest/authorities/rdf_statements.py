"""The statements of an RDF dump in any syntax, one at a time, past any faults."""

import io
import re
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from lxml import etree
from pyoxigraph import Quad, RdfFormat, parse

from muniment.ingest.authorities.streams import DAMAGE, Dump, Report
from muniment.kg.errors import SourceError

_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_TERM = r"(?:<[^<>\s]*>|_:\S+)"
_OBJECT = rf'(?:{_TERM}|"(?:[^"\\\n]|\\.)*"(?:@[\w-]+|\^\^{_TERM})?)'
_SIGNS = (
    (RdfFormat.JSON_LD, r'\A[\[{][\s\S]*"@(?:context|id|graph)"'),
    (RdfFormat.RDF_XML, rf"\A<[?!\w][\s\S]*(?:xmlns:\w+ *= *|ENTITY +\w+ +)[\"']{_RDF}"),
    # TriG includes Turtle, and N-Quads includes N-Triples.
    (RdfFormat.TRIG, r"(?im)^\s*(?:@?prefix\s+[\w.-]*:\s*|@?base\s+)<"),
    (RdfFormat.N_QUADS, rf"(?m)^{_TERM}\s+{_TERM}\s+{_OBJECT}\s+{_TERM}\s*\."),
    (RdfFormat.TRIG, rf"(?m)^{_TERM}\s+(?:a\s|{_TERM}|\{{)"),
)
# Entries that get an IRI from it have none of their own, and cannot be linked to.
NO_BASE = "http://no-base.invalid/"


def syntax_of(head: str) -> RdfFormat | None:
    return next((syntax for syntax, sign in _SIGNS if re.search(sign, head)), None)


def statements(dump: Dump, syntax: RdfFormat, report: Report) -> Iterator[Quad]:
    with report.until_damage():
        if syntax == RdfFormat.RDF_XML:
            yield from _from_xml(dump, report)
        else:
            yield from _from_text(dump, syntax, report)


def _from_text(dump: Dump, syntax: RdfFormat, report: Report) -> Iterator[Quad]:
    with dump.text() as text:
        source: Any = _Utf8(text, dump.name)
        quads = parse(source, syntax, base_iri=NO_BASE)
        last_fault = None
        while True:
            try:
                yield next(quads)
            except StopIteration:
                break
            except SyntaxError as error:
                if source.damage:
                    break
                if syntax == RdfFormat.JSON_LD:
                    raise SourceError(
                        f"{dump.name} cannot be read to its end as JSON-LD: {error.msg}. "
                        "Correct it, and put any context into the file itself."
                    ) from error
                if source.ended:
                    raise EOFError(error.msg) from error
                if error.lineno != last_fault:  # one fault upsets the rest of its line
                    report.fault(f"line {error.lineno}", error.msg)
                last_fault = error.lineno
        if source.damage:
            raise source.damage


class _Utf8(io.RawIOBase):
    """Text for the parser, a line at a time. It would swallow the cause of a failed read."""

    def __init__(self, text: io.TextIOWrapper, name: str) -> None:
        self._text = text
        self._name = name
        self._line = 1
        self._left = b""
        self.ended = False
        self.damage: Exception | None = None

    def readinto(self, buffer: Any) -> int:
        if not self._left and not self.ended:
            try:
                line = self._text.readline(len(buffer)).lstrip("\ufeff")
                self._left = line.encode()
                self._line += line.endswith("\n")
            except UnicodeEncodeError:
                self.damage = SourceError(
                    f"{self._name}, line {self._line} is not UTF-8, so reading stopped there. "
                    "Save the file as UTF-8 and load it again."
                )
            except DAMAGE as error:
                self.damage = error
            self.ended = not self._left
        data, self._left = self._left[: len(buffer)], self._left[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)


def _from_xml(dump: Dump, report: Report) -> Iterator[Quad]:
    """libxml2 knows encodings and bounds entities. Each description is then parsed alone."""
    with dump.open() as stream:
        parser = etree.XMLPullParser(("end",), resolve_entities="internal", remove_comments=True)
        fault, chunk = None, stream.read1().lstrip(b" \t\r\n")
        while not fault:
            try:
                parser.feed(chunk) if chunk else parser.close()
            except etree.XMLSyntaxError as error:
                fault = error
            for _, element in parser.read_events():
                yield from _described(element, report)
            if not chunk:
                break
            chunk = stream.read1()
        if fault:
            raise EOFError(fault.msg)


def _described(element: Any, report: Report) -> list[Quad]:
    root, wrapper = element.getparent(), f"{{{_RDF}}}RDF"
    if root is None and element.tag != wrapper:
        alone = element
    elif root is not None and root.tag == wrapper:
        alone = etree.Element(root.tag, root.attrib, root.nsmap)
        alone.append(deepcopy(element))
    else:
        return []
    try:
        return list(parse(etree.tostring(alone), RdfFormat.RDF_XML, base_iri=NO_BASE))
    except SyntaxError as error:
        report.fault(f"line {element.sourceline}", error.msg)
        return []
    finally:
        element.clear()
        while root is not None and element.getprevious() is not None:
            del root[0]
