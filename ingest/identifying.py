"""Link one value that stands outside any record: the work of `muniment link`."""

from muniment.ingest.repairs import languages
from muniment.kg.linking.index import AuthorityIndex

COLUMNS = {
    "agent": ("uri", "confidence"),
    "place": ("uri", "confidence"),
    "date": ("uri", "confidence", "edtf", "begin", "end"),
}


def identify(
    index: AuthorityIndex, kind: str, text: str, language: str, birth: str, death: str
) -> dict[str, str]:
    """A cell for each of the kind's columns. `uri` is an authority's, so a date has none."""
    from muniment.kg.linking import agents, dates, places

    cells = dict.fromkeys(COLUMNS[kind], "")
    text, language = text.strip(), languages.tag_for(language.strip()) or ""
    if not text:
        return cells
    if kind == "date":
        if span := dates.parse(text, language):
            cells.update(confidence=_figure(span.confidence))
            cells.update(edtf=span.edtf, begin=span.begin, end=span.end)
        return cells
    if kind == "agent":
        mention = agents.identify(text, language, birth.strip(), death.strip(), index)
    else:
        mention = places.identify(text, language, index)
    if mention and mention.match:
        cells.update(uri=mention.match.authority.iri, confidence=_figure(mention.match.confidence))
    return cells


def _figure(confidence: float) -> str:
    return str(round(confidence, 3))
