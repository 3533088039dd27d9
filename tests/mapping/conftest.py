import json

import pytest
from rdflib import Graph

from muniment.kg.namespaces import shorten


class Desk:
    """A source file and its mapping."""

    def __init__(self, muniment, folder):
        self._muniment, self.folder, self.mapping = muniment, folder, folder / "mapping.toml"

    def write(self, name, content):
        if isinstance(content, list):
            content = "".join(json.dumps(row) + "\n" for row in content)
        (self.folder / name).write_text(content, encoding="utf-8")
        return self.folder / name

    def options(self, mapping):
        return {} if mapping is None else {"mapping": self.write("mapping.toml", mapping)}

    def ingest(self, source, mapping, **options):
        return self._muniment.ingest(source, "art", **self.options(mapping), **options)

    def convert(self, source, mapping, **options):
        pieces = self._muniment.convert(source, "ntriples", **self.options(mapping), **options)
        return described(pieces)

    def findings(self, source, mapping, rule):
        judged = self._muniment.validate(source, repair=True, **self.options(mapping))
        return [f.message for record in judged for f in record.findings if f.rule == rule]

    def published(self):
        """What the mapping made, without our entities and the links to them."""
        lines = "".join(self._muniment.export("art", "ntriples")).splitlines(keepends=True)
        return described(
            line
            for line in lines
            if "localhost:8000/entity/" not in line and "localhost:8000/link/" not in line
        )

    def ids(self):
        return sorted(name for name in self.published() if "#" not in name and ":" not in name)


def described(pieces):
    """By subject and property, the sorted values. Our own IRIs are cut to their last part."""

    def short(term):
        text = str(term).rpartition("/")[2] if "localhost" in term else str(term)
        return f"{text}@{term.language}" if getattr(term, "language", None) else text

    found = {}
    for subject, name, value in sorted(Graph().parse(data="".join(pieces), format="nt")):
        found.setdefault(short(subject), {}).setdefault(shorten(str(name)), []).append(short(value))
    return {s: {name: sorted(values) for name, values in p.items()} for s, p in found.items()}


@pytest.fixture
def desk(muniment, tmp_path):
    return Desk(muniment, tmp_path)
