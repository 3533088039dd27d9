"""Small records to test with, and ways to read what Muniment makes of them."""

from itertools import count

from pyoxigraph import NamedNode, RdfFormat, parse

from muniment.kg.namespaces import PREFIXES, shorten

NAMESPACES = " ".join(f'xmlns:{prefix}="{iri}"' for prefix, iri in PREFIXES.items())
TURTLE_PREFIXES = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())
ITEMS = "http://localhost:8000/item/converted/"
CC_BY = "http://creativecommons.org/licenses/by/4.0/"
PAGE = "https://museum.example/page/1"
PICTURE = "https://museum.example/media/1.jpg"

_OBJECT = {
    "dc:title": "<dc:title>Harbour at dusk</dc:title>",
    "dc:type": "<dc:type>painting</dc:type>",
    "edm:type": "<edm:type>IMAGE</edm:type>",
}
_AGGREGATION = {
    "edm:dataProvider": "<edm:dataProvider>Town Museum</edm:dataProvider>",
    "edm:provider": "<edm:provider>Regional Hub</edm:provider>",
    "edm:isShownAt": f'<edm:isShownAt rdf:resource="{PAGE}"/>',
    "edm:isShownBy": f'<edm:isShownBy rdf:resource="{PICTURE}"/>',
    "edm:rights": f'<edm:rights rdf:resource="{CC_BY}"/>',
}


def link(name, iri):
    return f'<{name} rdf:resource="{iri}"/>'


def text(name, value, language=None):
    attribute = "" if language is None else f' xml:lang="{language}"'
    return f"<{name}{attribute}>{value}</{name}>"


def resource(kind, about, *properties):
    return f'<{kind} rdf:about="{about}">{"".join(properties)}</{kind}>\n'


def rdf(*resources):
    return f"<rdf:RDF {NAMESPACES}>\n{''.join(resources)}</rdf:RDF>"


def described(cho="", aggregation="", without="", id="one"):
    """An object and its aggregation: faultless, but for what is added and what is left out."""

    def usual(properties):
        return (xml for name, xml in properties.items() if name not in without.split())

    return resource("edm:ProvidedCHO", id, *usual(_OBJECT), cho) + resource(
        "ore:Aggregation",
        f"{id}-aggregation",
        *(link("edm:aggregatedCHO", id), *usual(_AGGREGATION), aggregation),
    )


def edm(cho="", aggregation="", rest="", without="", id="one"):
    return rdf(described(cho, aggregation, without, id), rest)


def dublin_core(*fields):
    namespace = 'xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"'
    return f"<oai_dc:dc {namespace} {NAMESPACES}>{''.join(fields)}</oai_dc:dc>"


def oai_record(metadata, identifier="oai:museum.example:17"):
    return (
        '<record xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<header><identifier>{identifier}</identifier></header>"
        f"<metadata>{metadata}</metadata></record>"
    )


def triples_of(ntriples):
    """Parsed strictly. IRIs are in angle brackets and short, literals are `text@language`."""

    def short(term):
        if isinstance(term, NamedNode):
            return f"<{shorten(term.value).removeprefix(ITEMS)}>"
        return term.value + (f"@{term.language}" if term.language else "")

    return {
        (short(quad.subject), shorten(quad.predicate.value), short(quad.object))
        for quad in parse(ntriples, RdfFormat.N_TRIPLES)
    }


class Reader:
    """Gives documents to the Python API as files."""

    def __init__(self, muniment, folder):
        self._muniment, self._folder, self._numbers = muniment, folder, count()

    def file(self, document):
        path = self._folder / f"document-{next(self._numbers)}"
        path.write_bytes(document if isinstance(document, bytes) else document.encode())
        return path

    def convert(self, document, to="ntriples", **options):
        return "".join(self._muniment.convert(self.file(document), to, **options))

    def triples(self, document, **options):
        return triples_of(self.convert(document, **options))

    def values(self, document, name, **options):
        triples = self.triples(document, **options)
        return sorted(value for _, predicate, value in triples if predicate == name)

    def judge(self, document, **options):
        return list(self._muniment.validate(self.file(document), **options))

    def findings(self, document, **options):
        [judgement] = self.judge(document, **options)
        return judgement.findings

    def rules(self, document, **options):
        return {(found.severity, found.rule) for found in self.findings(document, **options)}
