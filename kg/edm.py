"""The classes and properties of EDM's provider form, in the order that its XML schema wants.

The verdict on a record comes from shapes/. This table serves the code that reads, repairs and
writes records, and a test holds the two together.
"""

import re
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from muniment.kg.namespaces import expand

CHO = "edm:ProvidedCHO"
AGGREGATION = "ore:Aggregation"
WEB_RESOURCE = "edm:WebResource"
PROXY = "ore:Proxy"
EUROPEANA_AGGREGATION = "edm:EuropeanaAggregation"
# EDM defines events and Europeana does not take them, so they are in none of the tables below.
EVENT = "edm:Event"
PRESENT_AT = "edm:wasPresentAt"
# Nodes of these classes belong to one record. All others can be shared.
OWN_CLASSES = (CHO, AGGREGATION, PROXY, EUROPEANA_AGGREGATION)
TYPES = ("TEXT", "IMAGE", "SOUND", "VIDEO", "3D")
MEDIA_LINKS = ("edm:isShownAt", "edm:isShownBy", "edm:object", "edm:hasView")


class Takes(Enum):
    TEXT = "T"
    LINK = "L"
    EITHER = "E"


class Property(NamedTuple):
    takes: Takes
    single: bool


def _table(text: str) -> dict[str, Property]:
    """Each word is a name, "/" and what it takes, then "1" if it may not be repeated."""
    words = (word.split("/") for word in text.split())
    return {name: Property(Takes(code[0]), code.endswith("1")) for name, code in words}


_LABELS = "skos:prefLabel/T skos:altLabel/T skos:note/T"
_PARTS = "dcterms:hasPart/E dcterms:isPartOf/E"

CLASSES: dict[str, dict[str, Property]] = {
    CHO: _table("""
        dc:title/T dcterms:alternative/T dc:creator/E dc:contributor/E dc:publisher/E
        dc:description/E dc:date/E dcterms:created/E dcterms:issued/E dc:type/E dc:subject/E
        dc:coverage/E dcterms:spatial/E dcterms:temporal/E dc:format/E dcterms:medium/E
        dcterms:extent/E dc:language/T dc:identifier/T dc:rights/E dc:source/E dc:relation/E
        dcterms:provenance/E dcterms:tableOfContents/E dcterms:conformsTo/E dcterms:hasFormat/E
        dcterms:hasPart/E dcterms:hasVersion/E dcterms:isFormatOf/E dcterms:isPartOf/E
        dcterms:isReferencedBy/E dcterms:isReplacedBy/E dcterms:isRequiredBy/E
        dcterms:isVersionOf/E dcterms:references/E dcterms:replaces/E dcterms:requires/E
        edm:currentLocation/E1 edm:hasMet/L edm:hasType/E edm:incorporates/L edm:isDerivativeOf/L
        edm:isNextInSequence/L edm:isRelatedTo/E edm:isRepresentationOf/L1 edm:isSimilarTo/L
        edm:isSuccessorOf/L edm:realizes/L edm:pid/T edm:type/T1 owl:sameAs/L
    """),
    WEB_RESOURCE: _table(f"""
        edm:pid/T dc:creator/E dc:description/E dc:format/E dc:rights/E dc:source/E dc:type/E
        dc:title/T dc:language/T dcterms:conformsTo/E dcterms:created/E dcterms:extent/E
        dcterms:hasPart/L dcterms:isFormatOf/E dcterms:isPartOf/E dcterms:issued/E
        dcterms:temporal/E edm:isNextInSequence/L1 edm:rights/L1 owl:sameAs/L
        edm:codecName/T1 ebucore:hasMimeType/T1 ebucore:fileByteSize/T1 ebucore:duration/T1
        ebucore:width/T1 ebucore:height/T1 edm:spatialResolution/T1 ebucore:sampleSize/T1
        ebucore:sampleRate/T1 ebucore:bitRate/T1 ebucore:frameRate/T1 edm:hasColorSpace/T1
        edm:componentColor/T
        {" ".join(f"edm:{part}Count/T1" for part in ("point", "polygon", "vertex"))}
        rdfs:seeAlso/L ebucore:orientation/T1 ebucore:audioChannelNumber/T1
        dcterms:isReferencedBy/E edm:preview/L1 svcs:has_service/L edm:type/T1
        schema:digitalSourceType/L1 edm:intendedUsage/L
    """),
    "edm:Agent": _table(f"""
        {_LABELS} dc:date/E dc:identifier/T {_PARTS} edm:begin/T1 edm:end/T1 edm:hasMet/L
        edm:isRelatedTo/E foaf:name/T rdaGr2:biographicalInformation/E rdaGr2:dateOfBirth/T1
        rdaGr2:dateOfDeath/T1 rdaGr2:dateOfEstablishment/T1 rdaGr2:dateOfTermination/T1
        rdaGr2:gender/T1 rdaGr2:placeOfBirth/E rdaGr2:placeOfDeath/E
        rdaGr2:professionOrOccupation/E owl:sameAs/L
    """),
    "edm:Place": _table(f"""
        wgs84_pos:lat/T1 wgs84_pos:long/T1 wgs84_pos:alt/T1 {_LABELS} {_PARTS}
        edm:isNextInSequence/L1 owl:sameAs/L
    """),
    "edm:TimeSpan": _table(f"""
        {_LABELS} {_PARTS} edm:begin/T1 edm:end/T1 edm:isNextInSequence/L1 owl:sameAs/L
        skos:hiddenLabel/T skos:notation/T1
    """),
    "skos:Concept": _table("""
        skos:prefLabel/T skos:altLabel/T skos:broader/L skos:narrower/L skos:related/L
        skos:broadMatch/L skos:narrowMatch/L skos:relatedMatch/L skos:exactMatch/L
        skos:closeMatch/L skos:note/T skos:notation/T skos:inScheme/L
    """),
    AGGREGATION: _table("""
        edm:aggregatedCHO/L1 edm:dataProvider/E1 edm:hasView/L edm:isShownAt/L1 edm:isShownBy/L1
        edm:object/L1 edm:provider/E1 dc:rights/E edm:rights/L1 edm:ugc/T1
        edm:intermediateProvider/E
    """),
    "cc:License": _table("odrl:inheritFrom/L1 cc:deprecatedOn/T1"),
    "svcs:Service": _table("dcterms:conformsTo/E doap:implements/L"),
}

# With the two classes that Europeana's internal form adds.
ALL_CLASSES = CLASSES | {
    PROXY: CLASSES[CHO]
    | _table("edm:year/T edm:europeanaProxy/T1 ore:proxyFor/L1 ore:proxyIn/L ore:lineage/L"),
    EUROPEANA_AGGREGATION: _table("""
        edm:aggregatedCHO/L1 edm:collectionName/T1 edm:datasetName/T1 edm:country/T1
        edm:preview/L1 edm:landingPage/L1 edm:language/T1 edm:rights/L1 edm:completeness/T1
        dqv:hasQualityAnnotation/L
    """),
}

# Whatever class they are on, a published record has only strings here: no IRI, no datatype.
STRING_PROPERTIES = frozenset(
    _table("""
        dc:title/T dcterms:alternative/T dc:identifier/T dc:language/T edm:type/T edm:pid/T
        skos:prefLabel/T skos:altLabel/T skos:hiddenLabel/T skos:note/T foaf:name/T rdfs:label/T
    """)
)


def _spelling(name: str) -> str:
    return re.sub(r"^https?://(www\.)?|[/#]", "", expand(name).lower())


_TERMS = {_spelling(name): name for kind, table in ALL_CLASSES.items() for name in (kind, *table)}


@lru_cache(maxsize=4096)
def intended(name: str) -> str:
    """The EDM term that `name` is but for case or a slip in its namespace, else `name`."""
    return _TERMS.get(_spelling(name), name)
