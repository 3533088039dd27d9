"""Parse XML as it is really written.

Known faults are mended in the text and reported, and the result is parsed strictly. A
recovering parser is never used, because it drops what it cannot read without saying so.
"""

import re
import threading
from collections.abc import Callable
from functools import lru_cache
from html.entities import html5
from typing import TypeAlias

from lxml import etree

from muniment.ingest.decoding import decode
from muniment.ingest.draft import Repair
from muniment.kg.errors import FormatError
from muniment.kg.findings import quoted
from muniment.kg.namespaces import PREFIXES

Element: TypeAlias = etree._Element

OAI = "{http://www.openarchives.org/OAI/2.0/}"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
ILLEGAL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_DECLARATION = re.compile(r"<\?xml\s[^>]*\?>")
_REFERENCE = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|<\?[^?]*+\?>"
    r"|&(?:#(?P<decimal>\d{1,8});|#[xX](?P<hex>[0-9a-fA-F]{1,8});|(?P<name>[A-Za-z][\w.-]*);)?"
    r"|(?P<bracket><)(?=[\s\d=<])",
    re.DOTALL,
)
_COMMENT_OR_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<\?[^?]*+\?>|<(\w[^\s/>]*)", re.DOTALL)
_EXTERNAL_ENTITY = re.compile(r"<!ENTITY\s+(?:%\s+)?\S+\s+(?:SYSTEM|PUBLIC)\s")
_WELL_KNOWN = PREFIXES | {
    "dct": PREFIXES["dcterms"],
    "europeana": PREFIXES["ese"],
    "oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}


class CutShort(FormatError):
    """The document ends too early. `root` holds the children that were complete, if any."""

    root: Element | None = None


def parse_xml(
    data: bytes,
    repairs: list[Repair],
    encoding: str = "",
    parse: Callable[[str], Element] | None = None,
) -> Element:
    """The root element. Raises FormatError, with the line, if the text is past mending.

    A `parse` of the caller's may be called twice, and itself keeps what came before a cut.
    """
    text = _without_declaration(decode(data, repairs, encoding), repairs)
    try:
        return (parse or _parse)(text)
    except etree.XMLSyntaxError as error:
        if error.code == etree.ErrorTypes.ERR_NO_MEMORY:
            raise FormatError("The XML needs more memory than there is. Split it.") from error
        text = _declare_prefixes(_mend_characters(text, repairs), repairs)
    try:
        return (parse or _parse)(text)
    except etree.XMLSyntaxError as error:
        fault = _explain(error, text)
        if isinstance(fault, CutShort) and not parse:
            fault.root = _complete_children(text)
        raise fault from error


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def text_content(element: Element) -> str:
    if not len(element):
        return element.text or ""
    return etree.tostring(element, method="text", encoding="unicode", with_tail=False)


def loose_text(element: Element) -> str:
    """The text that stands between an element's children."""
    parts = [element.text, *[child.tail for child in element]]
    return " ".join([part.strip() for part in parts if part and not part.isspace()])


def _parse(text: str) -> Element:
    # Entities from the document's own DTD are common in RDF/XML. They stay under libxml2's
    # limits, which we lift otherwise so that a long text is no fault.
    parser = _parser(threading.get_ident(), huge_tree="<!ENTITY" not in text)
    return etree.fromstring(text.encode("utf-8", "surrogatepass"), parser)


@lru_cache(maxsize=8)
def _parser(_thread: int, *, huge_tree: bool) -> etree.XMLParser:
    """Setting one up takes longer than parsing a record does. Each serves one thread."""
    return etree.XMLParser(
        encoding="utf-8",
        resolve_entities="internal",
        no_network=True,
        huge_tree=huge_tree,
        remove_comments=True,
        remove_pis=True,
    )


def _without_declaration(text: str, repairs: list[Repair]) -> str:
    match = _DECLARATION.search(text, 0, 2000)
    if not match or text[: match.start()].strip("\ufeff \t\r\n"):
        return text.lstrip("\ufeff")
    if match.start():
        problem = "There is white space before the XML declaration."
        repairs.append(Repair("xml-syntax", problem, "It was skipped.", "Remove it.", refused=True))
    return "\n" * text.count("\n", 0, match.end()) + text[match.end() :]


def _mend_characters(text: str, repairs: list[Repair]) -> str:
    illegal = set(ILLEGAL_CHARACTERS.findall(text))
    unescaped: set[str] = set()
    declared = {"amp", "lt", "gt", "quot", "apos", *re.findall(r"<!ENTITY\s+(\S+)", text)}

    def mend(match: re.Match[str]) -> str:
        whole, name = match[0], match["name"]
        if whole.startswith(("<!", "<?")) or name in declared:
            return whole
        if match["decimal"] or match["hex"]:
            code = int(match["decimal"]) if match["decimal"] else int(match["hex"], 16)
            character = chr(min(code, 0xFFFF)) if code < 0x10000 or code > 0x10FFFF else "a"
            if not ILLEGAL_CHARACTERS.match(character):
                return f"&#{code};"
            illegal.add(character)
            return stand_in(character)
        unescaped.add(whole)
        if name and f"{name};" in html5:
            return "".join(f"&#{ord(character)};" for character in html5[f"{name};"])
        return "&lt;" if match["bracket"] else "&amp;" + whole[1:]

    text = _REFERENCE.sub(mend, ILLEGAL_CHARACTERS.sub(lambda found: stand_in(found[0]), text))
    if illegal:
        repairs.append(illegal_characters(illegal, "The XML"))
    if unescaped:
        problem = f"The XML has {', '.join(map(quoted, sorted(unescaped)[:5]))} unescaped."
        advice = "Write & as &amp;, < as &lt;, and other characters as themselves."
        repairs.append(Repair("xml-syntax", problem, "It was read as text.", advice, refused=True))
    return text


def stand_in(illegal: str) -> str:
    """Vertical tabs and form feeds part words, so they become a space. The others go."""
    return " " if illegal in "\x0b\x0c" else ""


def illegal_characters(characters: set[str], place: str) -> Repair:
    codes = ", ".join(f"U+{ord(character):04X}" for character in sorted(characters)[:5])
    problem = f"{place} has characters that XML forbids ({codes})."
    return Repair("illegal-character", problem, "They were removed.", "Remove them.", refused=True)


def _declare_prefixes(text: str, repairs: list[Repair]) -> str:
    used = set(re.findall(r"[<\s](\w+):\w+(?=[\s=/>])", text)) & _WELL_KNOWN.keys()
    missing = sorted(prefix for prefix in used if not re.search(rf"xmlns:{prefix}\s*=", text))
    root = _root_tag(text)
    if not missing or not root:
        return text
    problem = f"The XML uses the prefix {', '.join(missing)} without declaring it."
    action = "The usual namespace was assumed."
    repairs.append(Repair("xml-syntax", problem, action, "Add its xmlns attribute.", refused=True))
    declarations = "".join(f' xmlns:{prefix}="{_WELL_KNOWN[prefix]}"' for prefix in missing)
    return text[: root.end()] + declarations + text[root.end() :]


def _root_tag(text: str) -> re.Match[str] | None:
    return next((match for match in _COMMENT_OR_TAG.finditer(text) if match[1]), None)


def _explain(error: etree.XMLSyntaxError, text: str) -> FormatError:
    if "entity" in error.msg.lower() and "<!ENTITY" in text:
        cause = (
            "takes an entity from another file or address, which is never read"
            if _EXTERNAL_ENTITY.search(text)
            else f"has entities that cannot be expanded safely ({error.msg})"
        )
        return FormatError(f"The XML {cause}. Put the text itself in place of the entity.")
    if "excessive depth" in error.msg.lower():
        return FormatError(f"The XML is nested too deep, in line {error.lineno}. Flatten it.")
    root = _root_tag(text)
    if not root or re.search(rf"</{re.escape(root[1])}\s*>", text):
        return FormatError(f"The XML is not well-formed: {error.msg}. Correct that place.")
    return CutShort(f"The XML ends before </{root[1]}>: the file was cut short. Fetch it again.")


def _complete_children(text: str) -> Element | None:
    parser = etree.XMLPullParser(
        ["end"], resolve_entities="internal", remove_comments=True, remove_pis=True
    )
    try:
        parser.feed(text.encode())
    except etree.XMLSyntaxError:
        return None
    ended = [element for _, element in parser.read_events()]
    if not ended:
        return None
    root = ended[0].getroottree().getroot()
    if root[-1] is not ended[-1]:
        del root[-1]
    return root
