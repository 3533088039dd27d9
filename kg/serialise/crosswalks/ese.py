"""ESE 3.4, Europeana's older format: qualified Dublin Core, then its own elements in order."""

from muniment.kg.namespaces import PREFIXES
from muniment.kg.serialise import xml_text
from muniment.kg.serialise.crosswalks import dublin_core
from muniment.kg.serialise.crosswalks.fields import Field, Fields, joined

SCHEMA = "http://www.europeana.eu/schemas/ese/ESE-V3.4.xsd"
ATTRIBUTES = (
    f' xmlns:europeana="{PREFIXES["ese"]}"{xml_text.declarations("dc", "dcterms")}'
    + xml_text.schema_location(PREFIXES["ese"], SCHEMA)
)

_OWN_ELEMENTS = ("object", "provider", "type", "rights", "dataProvider", "isShownBy", "isShownAt")
FIELDS = Fields(
    (
        *(
            Field(name, tag if name.startswith("edm:") else name)
            for name, tag in dublin_core.ELEMENT_OF.items()
        ),
        Field("dc:rights", "dc:rights", of_aggregation=True),
        *(
            Field(f"edm:{local}", f"europeana:{local}", local != "type", has_language=False)
            for local in _OWN_ELEMENTS
        ),
    )
)


def write(lines: list[str], base_url: str, attributes: str = ATTRIBUTES) -> str:
    found = FIELDS.read(lines, base_url)
    return joined(f"<europeana:record{attributes}>", found, "</europeana:record>")
