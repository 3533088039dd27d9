"""ESE 3.4, Europeana's older format: qualified Dublin Core, then its own elements in order."""

from muniment.kg.namespaces import PREFIXES
from muniment.kg.serialise import xml_text
from muniment.kg.serialise.crosswalks import dublin_core
from muniment.kg.serialise.crosswalks.flat import FlatRecord

SCHEMA = "http://www.europeana.eu/schemas/ese/ESE-V3.4.xsd"
ATTRIBUTES = (
    f' xmlns:europeana="{PREFIXES["ese"]}"{xml_text.declarations("dc", "dcterms")}'
    + xml_text.schema_location(PREFIXES["ese"], SCHEMA)
)

_OWN_ELEMENTS = ("object", "provider", "type", "rights", "dataProvider", "isShownBy", "isShownAt")


def write(lines: list[str], base_url: str, attributes: str = ATTRIBUTES) -> str:
    record = FlatRecord(lines, base_url)
    elements = []
    for name in dublin_core.mapped_properties(record):
        tag = dublin_core.ELEMENT_OF[name] if name.startswith("edm:") else name
        elements += [xml_text.element(tag, v.text, v.language) for v in record.of_object(name)]
    for value in record.of_aggregation("dc:rights"):
        elements.append(xml_text.element("dc:rights", value.text, value.language))
    for local in _OWN_ELEMENTS:
        values = (record.of_object if local == "type" else record.of_aggregation)(f"edm:{local}")
        elements += [xml_text.element(f"europeana:{local}", value.text) for value in values]
    root = f"<europeana:record{attributes}>"
    return "\n".join((root, *dict.fromkeys(elements), "</europeana:record>"))
