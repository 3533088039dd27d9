"""Read the structured record behind a seeAlso, and see that it is about the manifest's object."""

import logging
import re
from itertools import islice

from muniment.ingest.draft import Draft
from muniment.ingest.events import Item, Linked
from muniment.ingest.folding import fold
from muniment.ingest.formats.document import Document
from muniment.ingest.formats.iiif.parsing import parsed
from muniment.ingest.oai_records import record_event
from muniment.ingest.repairs.provider_form import fold_in
from muniment.ingest.repairs.terms import rename_properties
from muniment.ingest.sniffing import Syntax, syntax_of
from muniment.ingest.xml_splitting import Splitter
from muniment.kg.errors import FormatError
from muniment.kg.findings import quoted

log = logging.getLogger(__name__)

_TITLES = ("dc:title", "dcterms:alternative")
_AGENTS = ("dc:creator", "dc:contributor")
_DATES = ("dc:date", "dcterms:created", "dcterms:issued")
_MANY = "It holds several records."


def record_in(link: Linked) -> Draft:
    """The object comes first, then its aggregation. Raises FormatError unless there is one."""
    try:
        draft = _read(Document(_only_item(link)))
    except FormatError:
        raise
    except Exception as error:  # the manifest is still worth having
        log.debug("Fault while reading %s", link.url, exc_info=error)
        raise FormatError(f"It could not be read ({error!r}).") from error
    fold_in(draft)
    rename_properties(draft.cho, draft.repairs)
    if not any(text.strip() for text in draft.cho.texts(*_TITLES, *_AGENTS, "dc:description")):
        raise FormatError("It has no title, creator or description.")
    return draft


def check_subject(record: Draft, own: Draft, addresses: set[str]) -> None:
    """Raises FormatError only on plain evidence: a label is often a shelfmark or a translation.

    `addresses` are those of the manifest and its media.
    """
    links = {link for node in record.nodes for name in node.properties for link in node.links(name)}
    identifiers = set(record.cho.texts("dc:identifier")) & set(own.cho.texts("dc:identifier"))
    if links & addresses or identifiers:
        return
    titles = record.cho.texts("dc:title")
    own_titles = set(map(fold, own.cho.texts(*_TITLES)))
    if own_titles & set(map(fold, titles)):
        return
    about = f"It is about {quoted(titles[0]) if titles else 'something else'}"
    if set(map(fold, titles)) & set(map(fold, own.cho.texts("dcterms:isPartOf"))):
        raise FormatError(f"{about}, which the object is a part of.")
    if not _differ(record, own, _TITLES, r"\w{3,}"):
        return
    references = (link for node in record.nodes for link in node.links("dcterms:isReferencedBy"))
    if other := next((link for link in references if "manifest" in link.lower()), ""):
        raise FormatError(f"{about}, whose manifest is {other}.")
    if _differ(record, own, _AGENTS, r"[^\W\d]{3,}") and _differ(record, own, _DATES, r"\d{4}"):
        raise FormatError(f"{about}: title, creator and date all differ from the manifest's.")


def _differ(one: Draft, other: Draft, names: tuple[str, ...], word: str) -> bool:
    """Both say something, and no word is the same."""

    def words(draft: Draft) -> set[str]:
        values = draft.cho.texts(*names)
        labels = [t for n in draft.nodes if n.id in values for t in n.texts("skos:prefLabel")]
        said = [text for text in values + labels if "://" not in text and text[:1] != "#"]
        return set(re.findall(word, fold(" ".join(said))))

    ours, theirs = words(one), words(other)
    return bool(ours and theirs and not ours & theirs)


def _only_item(link: Linked) -> Item:
    """The record, out of any list or OAI-PMH response around it."""
    from muniment.ingest import plugins  # which imports the formats

    data = link.data
    if syntax_of(data) == Syntax.XML:
        pieces = list(islice(Splitter(data, plugins.xml_records()), 2))
        if len(pieces) > 1:
            raise FormatError(_MANY)
        if pieces and not pieces[0].is_root:
            data = pieces[0].data
    item = record_event(data, link.url, 0, link.encoding)
    if not isinstance(item, Item):
        raise FormatError("The repository says that it is deleted.")
    return item


def _read(document: Document) -> Draft:
    from muniment.ingest import plugins

    if parsed(document)[0]:
        raise FormatError("It is a IIIF resource, not a record.")
    known = next((one for one in plugins.formats().values() if one.recognises(document)), None)
    if known is None:
        raise FormatError(f"It is {document.syntax.value} in no format that Muniment reads.")
    drafts = list(islice(known.read(document), 2))
    if len(drafts) != 1 or document.cut_short:
        raise FormatError(document.cut_short or (_MANY if drafts else "It holds no record."))
    drafts[0].repairs[:0] = document.repairs
    return drafts[0]
