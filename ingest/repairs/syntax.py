"""Make every term of a record legal in every RDF syntax: IRIs, tags, characters and names."""

import re
from functools import lru_cache

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.repairs import languages, links
from muniment.ingest.xml_parsing import ILLEGAL_CHARACTERS, illegal_characters, stand_in
from muniment.kg import edm
from muniment.kg.findings import quoted
from muniment.kg.model import Literal, Node, Value, text_of
from muniment.kg.namespaces import PREFIXES, expand
from muniment.kg.serialise.rdf_xml import can_write

_XML_LANGUAGE = re.compile(r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*")


def make_legal(draft: Draft) -> None:
    repairs = draft.repairs
    for node in draft.nodes:
        node.id = _reference(node.id, node.kind or "A resource", repairs)
        if node.kind and not _is_name(node.kind):
            problem = f"The class {quoted(node.kind)} is in no usable namespace."
            repairs.append(
                Repair("term", problem, "It was left out.", "Use an EDM class.", lossy=True)
            )
            node.kind = ""
        for name, values in list(node.properties.items()):
            if not _is_name(name):
                _leave_out(node, name, repairs)
                continue
            for index, value in enumerate(values):
                if isinstance(value, str):
                    values[index] = _link(value, name, node, repairs)
                elif value.language or value.datatype or not value.text.isprintable():
                    values[index] = _literal(value, name, repairs)


@lru_cache(maxsize=4096)
def _is_name(name: str) -> bool:
    return links.is_legal(expand(name)) and can_write(name)


def _leave_out(node: Node, name: str, repairs: list[Repair]) -> None:
    texts = ", ".join(quoted(text_of(value)) for value in node.properties.pop(name))
    problem = f"The field {quoted(name)} ({texts}) is in no usable namespace."
    action = "It is kept only in the source."
    repairs.append(Repair("not-mapped", problem, action, "Use an EDM property.", lossy=True))


def _link(reference: str, name: str, node: Node, repairs: list[Repair]) -> Value:
    if (
        reference.startswith("_:")
        and reference != "_:object"
        and name in edm.CLASSES.get(node.kind, ())
    ):
        problem = f"{name} leads to a blank node."
        repairs.append(Repair("blank-node", problem, "It was given an IRI.", "Give it one.", True))
    return _reference(reference, name, repairs)


def _reference(written: str, place: str, repairs: list[Repair]) -> str:
    """A legal absolute IRI, or a relative one, which is escaped when it is scoped."""
    reference = written.strip()
    if reference != written and reference:
        problem = f"{place} has white space around the IRI {quoted(reference)}."
        refused = place == "edm:rights"  # which Europeana compares letter by letter
        repairs.append(Repair("iri", problem, "It was trimmed.", "Remove it.", refused))
    # JSON-LD would expand these and other syntaxes would not.
    if reference.partition(":")[0] in PREFIXES and links.is_absolute(reference):
        problem = f"{place} has the prefixed name {quoted(reference)} for an IRI."
        reference = expand(reference)
        repairs.append(Repair("iri", problem, "It was expanded.", f"Write {reference}."))
    if not links.is_absolute(reference) or links.is_legal(reference):
        return reference
    problem = f"{place} has the illegal IRI {quoted(reference)}."
    if better := links.mended(reference):
        repairs.append(Repair("iri", problem, "It was escaped.", f"Write {better}."))
        return better
    action = "Escaping does not help, so it counts as an id within this record."
    repairs.append(Repair("iri", problem, action, "Correct its host and port.", lossy=True))
    return f"./{reference}"


def _literal(value: Literal, name: str, repairs: list[Repair]) -> Literal:
    text, language, datatype = value
    if illegal := set(ILLEGAL_CHARACTERS.findall(text)):
        repairs.append(illegal_characters(illegal, name))
        text = ILLEGAL_CHARACTERS.sub(lambda found: stand_in(found[0]), text)
    if datatype:
        datatype = expand(datatype.strip())
        if not links.is_legal(datatype) or datatype.endswith(("#langString", "LangString")):
            problem = f"{name} has the unusable datatype {quoted(datatype)}."
            repairs.append(Repair("datatype", problem, "It was removed.", "Remove it."))
            datatype = ""
    return Literal(text, language and _tag(language, repairs), datatype)


def _tag(written: str, repairs: list[Repair]) -> str:
    tag = languages.tag_for(written) or ""
    if tag.lower() != written.lower():
        refused = not _XML_LANGUAGE.fullmatch(written.strip())
        if tag:
            problem = f"The language tag {quoted(written)} is not in standard form."
            repair = Repair("language-tag", problem, f"It became {tag}.", f"Write {tag}.", refused)
        else:
            problem = f"The language tag {quoted(written)} names no language."
            advice = "Use a code such as en."
            repair = Repair("language-tag", problem, "It was removed.", advice, refused, lossy=True)
        repairs.append(repair)
    return tag
