"""Run an existing stylesheet. It may read its own imports, and no other file or address."""

import os
import re
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urljoin, urlsplit

from lxml import etree

from muniment.ingest import plugins
from muniment.ingest.formats.document import Document
from muniment.ingest.mapping.options import Options
from muniment.ingest.mapping.saxon import Program, SaxonError
from muniment.ingest.sniffing import Syntax, syntax_of
from muniment.ingest.xml_parsing import Element, local_name
from muniment.ingest.xml_splitting import Splitter
from muniment.kg.errors import FormatError

_XSL = "{http://www.w3.org/1999/XSL/Transform}"
# Records arrive one at a time, and many stylesheets look for them inside their list.
_LISTS = {"mods": "modsCollection", "record": "collection", "lido": "lidoWrap"}


class Stylesheet:
    def __init__(self, options: Options) -> None:
        options.allow(("file", "parameters"))
        options.require("file")
        self._options, self._name = options, options.text("file")
        given = options.table("parameters")
        self._parameters = {name: given.text(name) for name in given.values}
        self._path = os.path.normpath(Path(options.file).parent / self._name)
        self._modules: dict[str, bytes] = {}
        versions = list(self._collect(Path(self._path).as_uri()))
        is_first_version = all(version.startswith("1") for version in versions)
        self._run = self._with_lxml() if is_first_version else self._with_saxon()

    def documents(self, document: Document) -> list[Document]:
        """The output, cut into its records."""
        record = None if document.item.kind else document.xml
        if record is None:
            raise FormatError(f"This is not XML, which {self._name} needs. Map it by rules.")
        output = self._run(deepcopy(record))
        if not _has_content(output) and local_name(record) in _LISTS:
            name = etree.QName(etree.QName(record).namespace, _LISTS[local_name(record)])
            wrapper = etree.Element(name)
            wrapper.append(deepcopy(record))
            output = self._run(wrapper)
        if not _has_content(output):
            raise FormatError(
                f"{self._name} made nothing of this <{local_name(record)}>. If it needs the whole "
                'file, put records = "/*" under [source].'
            )
        data = re.sub(r"^\s*<\?xml\s[^>]*>", "", output).encode()
        is_xml = syntax_of(data) == Syntax.XML
        pieces = Splitter(_with_one_root(data), plugins.xml_records()) if is_xml else ()
        return [
            Document(replace(document.item, data=piece, encoding="", linked=()))
            for piece in [piece.data for piece in pieces] or [data]
        ]

    def _collect(self, uri: str) -> Iterator[str]:
        """Read a module and all that it imports, and give the version of each."""
        path = _path_of(uri)
        if not path:
            problem = f"it imports {uri}. Save that beside the stylesheet, and import the copy."
            raise self._options.mistake("", problem)
        if path in self._modules:
            return
        try:
            self._modules[path] = self._options.read(path)
            root = etree.fromstring(self._modules[path], _parser())
        except OSError as error:
            raise self._options.mistake("", f"{path} cannot be read: {error.strerror}.") from error
        except etree.XMLSyntaxError as error:
            raise self._options.mistake("", f"{path} is not well-formed: {error.msg}.") from error
        yield (root.get("version") or root.get(f"{_XSL}version") or "1.0").strip()
        for reference in root.iter(f"{_XSL}import", f"{_XSL}include"):
            yield from self._collect(urljoin(uri, reference.get("href", "")))

    def _with_lxml(self) -> Callable[[Element], str]:
        parser = _parser()
        parser.resolvers.add(_OwnModules(self._modules))
        # Every read goes through the resolver.
        access = etree.XSLTAccessControl(
            read_network=False, write_file=False, create_dir=False, write_network=False
        )
        try:
            uri = Path(self._path).as_uri()
            root = etree.fromstring(self._modules[self._path], parser, base_url=uri)
            transform = etree.XSLT(root, access_control=access)
        except (etree.XSLTError, FormatError) as error:
            raise self._options.mistake("", f"{self._name} does not compile: {error}.") from error
        parameters: Any = {k: etree.XSLT.strparam(v) for k, v in self._parameters.items()}

        def run(record: Element) -> str:
            try:
                return str(transform(record, **parameters))
            except etree.XSLTError as error:
                raise FormatError(f"{self._name} failed on this record: {error}.") from error

        return run

    def _with_saxon(self) -> Callable[[Element], str]:
        program = Program(
            self._path, tuple(self._modules.values()), tuple(self._parameters.items())
        )
        try:
            program.compile()
        except ImportError as error:
            problem = f"{self._name} is XSLT 2.0 or 3.0. Run: pip install 'muniment[xslt]'"
            raise self._options.mistake("", problem) from error
        except SaxonError as error:
            raise self._options.mistake("", f"{self._name} does not compile: {error}") from error

        def run(record: Element) -> str:
            text = etree.tostring(record, encoding="unicode", with_tail=False)
            try:
                return program.transform(text)
            except SaxonError as error:
                raise FormatError(f"{self._name} failed on this record: {error}") from error

        return run


class _OwnModules(etree.Resolver):
    def __init__(self, modules: dict[str, bytes]) -> None:
        super().__init__()
        self._modules = modules

    def resolve(self, url: Any, public_id: Any, context: Any) -> Any:
        if _path_of(url) not in self._modules:
            raise FormatError(f"A stylesheet may read only its imports, not {url}. Use a look-up.")
        return self.resolve_string(self._modules[_path_of(url)], context, base_url=url)


def _parser() -> Any:
    return etree.XMLParser(resolve_entities="internal", no_network=True)


def _with_one_root(data: bytes) -> bytes:
    """A stylesheet written for one record gives a row of roots when it is handed several."""
    try:
        etree.fromstring(data, _parser())
    except etree.XMLSyntaxError:
        return b"<records>" + data + b"</records>"
    return data


def _path_of(uri: str) -> str:
    parts = urlsplit(uri)
    return unquote(parts.path) if parts.scheme == "file" and not parts.netloc else ""


def _has_content(output: str) -> bool:
    """A stylesheet that matches nothing gives an empty wrapper, or the record's bare text."""
    if syntax_of(output.encode()) in (Syntax.JSON, Syntax.TURTLE):
        return True
    body = re.sub(r"<\?xml\s[^>]*>", "", output).strip()
    return body.startswith(("<", "@")) and bool(re.sub(r"<[^!][^>]*>", "", body).strip())
