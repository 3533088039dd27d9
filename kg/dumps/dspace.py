"""DSpace's Simple Archive Format: a folder for each item, with only fields that DSpace ships."""

from collections.abc import Iterable, Iterator

from muniment.kg.dumps.rows import Row
from muniment.kg.dumps.zips import Member
from muniment.kg.model import Literal
from muniment.kg.serialise.crosswalks import dublin_core
from muniment.kg.serialise.crosswalks.flat import FlatRecord
from muniment.kg.serialise.xml_text import DECLARATION, escaped

# Every other property goes, unqualified, to its element of simple Dublin Core.
_QUALIFIED = {
    "dc:creator": "contributor.author",
    "dcterms:alternative": "title.alternative",
    "dcterms:created": "date.created",
    "dcterms:issued": "date.issued",
    "dcterms:extent": "format.extent",
    "dcterms:medium": "format.medium",
    "dcterms:spatial": "coverage.spatial",
    "dcterms:temporal": "coverage.temporal",
    "dcterms:tableOfContents": "description.tableofcontents",
    "dcterms:hasPart": "relation.haspart",
    "dcterms:hasVersion": "relation.hasversion",
    "dcterms:isFormatOf": "relation.isformatof",
    "dcterms:isPartOf": "relation.ispartof",
    "dcterms:isReferencedBy": "relation.isreferencedby",
    "dcterms:isReplacedBy": "relation.isreplacedby",
    "dcterms:isVersionOf": "relation.isversionof",
    "dcterms:replaces": "relation.replaces",
    "dcterms:requires": "relation.requires",
}
_OF_AGGREGATION = {
    "edm:isShownAt": "source.uri",
    "edm:isShownBy": "relation.uri",
    "edm:hasView": "relation.uri",
    "dc:rights": "rights",
    "edm:rights": "rights.uri",
}


def members(rows: Iterable[Row], base_url: str) -> Iterator[Member]:
    for number, row in enumerate(rows, 1):
        description = _description(FlatRecord(row.lines, base_url))
        yield Member(f"item_{number:06}/dublin_core.xml", row.changed, description)
        # It lists the item's files. Ours stay with the provider, and are linked.
        yield Member(f"item_{number:06}/contents", row.changed, "")


def _description(record: FlatRecord) -> str:
    fields = [
        (_QUALIFIED.get(name) or dublin_core.ELEMENT_OF[name].removeprefix("dc:"), value)
        for name in dublin_core.mapped_properties(record)
        for value in record.of_object(name)
    ]
    fields += [("type", kind) for kind in dublin_core.dcmi_types(record)]
    fields.append(("identifier.other", Literal(record.iri)))
    for name, field in _OF_AGGREGATION.items():
        fields += [(field, value) for value in record.of_aggregation(name)]
    values = "".join(dict.fromkeys(_value(field, value) for field, value in fields))
    return f'{DECLARATION}<dublin_core schema="dc">\n{values}</dublin_core>\n'


def _value(field: str, value: Literal) -> str:
    element, _, qualifier = field.partition(".")
    attributes = f'element="{element}" qualifier="{qualifier or "none"}"'
    if value.language:  # DSpace writes en_GB
        attributes += f' language="{escaped(value.language.replace("-", "_"))}"'
    return f" <dcvalue {attributes}>{escaped(value.text)}</dcvalue>\n"
