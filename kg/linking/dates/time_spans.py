"""The time spans that a record names, and the centuries that they are tied to."""

from muniment.kg.linking.caching import remembered
from muniment.kg.linking.dates.parsing import GUESS, between, parse
from muniment.kg.linking.dates.periods import Span
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import TIME_SPAN, Authority, Match, Mention
from muniment.kg.model import Literal, Node, Value
from muniment.kg.namespaces import expand

MAX_CENTURIES = 21
_EDTF = "http://id.loc.gov/datatypes/edtf/EDTF-level1"
_DATE = expand("xsd:date")
_EUROPEANA = "http://data.europeana.eu/timespan/"
_EUROPEANA_CENTURIES = {f"{_EUROPEANA}{n}": n for n in range(1, 22)}
# Whether a value must be a date and nothing else.
_STRICT = dict.fromkeys(("dc:date", "dcterms:created", "dcterms:issued", "dcterms:temporal"), False)
_STRICT |= dict.fromkeys(("dc:coverage", "dc:subject"), True)


def mentions(nodes: list[Node], index: AuthorityIndex | None = None) -> list[Mention]:
    """One for each distinct span. Dates need no authority data."""
    found: dict[str, Mention] = {}
    for name, strict in _STRICT.items():
        for value in nodes[0].properties.get(name, ()):
            if isinstance(value, str):
                mention = _written(name, value, _linked(value, nodes))
            else:
                mention = _of_text(name, value, strict)
            if mention and (first := found.setdefault(mention.identity, mention)) is not mention:
                found[first.identity] = first._replace(written=first.written + mention.written)
    return list(found.values())


@remembered
def _of_text(name: str, value: Literal, strict: bool) -> Mention | None:
    return _written(name, value, parse(value.text, value.language, strict=strict))


def _written(name: str, value: Value, span: Span | None) -> Mention | None:
    if not span or span.confidence <= GUESS:
        return None
    return _mention(span)._replace(written=((name, value),))


def unread(cho: Node) -> set[str]:
    """The texts in date fields that give no span."""
    return {
        value.text
        for name, strict in _STRICT.items()
        for value in (() if strict else cho.get(name))
        if isinstance(value, Literal)
        and not ((span := parse(value.text, value.language)) and span.confidence > GUESS)
    }


@remembered
def centuries(begin: str, end: str) -> tuple[Mention, ...]:
    """Those that a span touches. An open span has that of its known end, and a vast one none."""
    # EDTF starts the first century with the year zero, which is otherwise 1 BC.
    if (begin, end) == ("0000-01-01", "0099-12-31"):
        begin = end
    numbers = [_century_of(day) for day in (begin, end) if day]
    if not numbers or numbers[-1] - numbers[0] >= MAX_CENTURIES:
        return ()
    found = (_century(n) for n in range(numbers[0], numbers[-1] + 1) if n and abs(n) < 100)
    return tuple(_mention(span) for span in found if span)


def _century_of(day: str) -> int:
    """Negative before Christ."""
    year = int(day[:-6])
    return year // 100 + 1 if year > 0 else -(-year // 100) - 1


def _century(number: int) -> Span | None:
    return parse(f"{abs(number)} century {'BC' if number < 0 else ''}")


def _linked(iri: str, nodes: list[Node]) -> Span | None:
    if iri in _EUROPEANA_CENTURIES:
        return _century(_EUROPEANA_CENTURIES[iri])
    node = next((node for node in nodes if node.id == iri and node.kind == TIME_SPAN), None)
    if not node:
        return None
    limits = between(*(next(iter(node.texts(name)), "") for name in ("edm:begin", "edm:end")))
    if limits and limits.begin and limits.end:
        return _label_of_same_days(node, limits) or limits
    return next(iter(_labelled(node)), limits)


def _labelled(node: Node) -> list[Span]:
    labels = [*node.get("skos:notation"), *node.get("skos:prefLabel"), *node.get("skos:altLabel")]
    spans = (parse(v.text, v.language) for v in labels if isinstance(v, Literal))
    return [span for span in spans if span]


def _label_of_same_days(node: Node, limits: Span) -> Span | None:
    """A label can say more than the limits do, such as "circa"."""
    same = (s for s in _labelled(node) if (s.begin, s.end) == (limits.begin, limits.end))
    return next(same, None)


@remembered
def _mention(span: Span) -> Mention:
    facts: list[tuple[str, Value]] = [
        (name, Literal(day, datatype=_DATE))
        for name, day in (("edm:begin", span.begin), ("edm:end", span.end))
        if day
    ]
    facts.append(("skos:notation", Literal(span.edtf, datatype=_EDTF)))
    for note, marks in (("approximate", "~%"), ("uncertain", "?%")):
        if any(mark in span.edtf for mark in marks):
            facts.append(("skos:note", Literal(note, "en")))
    labels, match = [Literal(span.edtf, "zxx")], None
    if len(span.edtf) == 4 and span.edtf.endswith("XX") and (n := int(span.edtf[:2]) + 1) <= 21:
        suffix = {1: "st", 2: "nd", 3: "rd", 21: "st"}.get(n, "th")
        labels.insert(0, Literal(f"{n}{suffix} century", "en"))
        century = Authority(f"{_EUROPEANA}{n}", TIME_SPAN, {"en": labels[0].text})
        match = Match(century, span.confidence, "century")
    return Mention(
        TIME_SPAN, span.edtf, (), tuple(labels), tuple(facts), match, (), "date", span.confidence
    )
