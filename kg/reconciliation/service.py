"""The answers of the Reconciliation API, as JSON."""

from itertools import chain
from typing import Any

from muniment.kg import edm, iris
from muniment.kg.linking.agents.words import fold
from muniment.kg.linking.model import TIME_SPAN
from muniment.kg.model import Value
from muniment.kg.namespaces import PREFIXES, shorten
from muniment.kg.reconciliation import finding, judging, queries, schema
from muniment.kg.reconciliation.queries import Query
from muniment.kg.reconciliation.things import Thing, Things, names_of
from muniment.kg.settings import Settings

Json = dict[str, Any]

PATH = "/reconcile"
MOST_SKIPPED = 900
_SUGGESTIONS = 10


def manifest(settings: Settings) -> Json:
    url = settings.base_url + PATH
    return {
        "versions": ["0.2"],
        "name": settings.title,
        "identifierSpace": f"{settings.base_url}/",
        "schemaSpace": PREFIXES["edm"],
        "defaultTypes": [*map(schema.type_json, schema.TYPES)],
        "batchSize": queries.BATCH_SIZE,
        # In a query, since proxies refuse the %2F that an id would put in a path.
        "view": {"url": url + "/view?id={{id}}"},
        "preview": {"url": url + "/preview?id={{id}}", "width": 430, "height": 150},
        "suggest": {
            sort: {"service_url": url, "service_path": f"/suggest/{sort}"}
            for sort in ("entity", "type", "property")
        },
        "extend": {"propose_properties": {"service_url": url, "service_path": "/properties"}},
    }


def reconcile(settings: Settings, things: Things, sent: Any) -> Json:
    batch = queries.batch(sent)
    return {key: {"result": _results(settings, things, query)} for key, query in batch.items()}


def extend(things: Things, sent: Any) -> Json:
    ids, wanted = queries.extension(sent)
    rows: Json = {}
    for id in ids:
        thing = things.get(id)
        rows[id] = {key: _cells(thing, schema.property_id(key)) if thing else [] for key in wanted}
    meta = [schema.property_json(schema.property_id(key)) | {"id": key} for key in wanted]
    return {"meta": meta, "rows": rows}


def propose_properties(kind: str, limit: int | None) -> Json:
    names = schema.PROPERTIES.get(shorten(kind), schema.ALL_PROPERTIES)
    found = {"type": kind, "properties": [*map(schema.property_json, names[:limit])]}
    return found | ({} if limit is None else {"limit": limit})


def suggest_entities(settings: Settings, things: Things, prefix: str, kind: str, skip: int) -> Json:
    kinds = [shorten(kind)] if shorten(kind) in schema.TYPES else list(schema.TYPES)
    end = skip + _SUGGESTIONS
    ids = [prefix] if things.get(prefix) else finding.named(settings, prefix, kinds, "prefix", end)
    found = filter(None, map(things.get, ids[skip:end]))
    return {"result": [_named(t) | {"notable": [schema.type_json(t.node.kind)]} for t in found]}


def suggest_types(prefix: str, skip: int) -> Json:
    return _suggested([*map(schema.type_json, schema.TYPES)], prefix, skip)


def suggest_properties(prefix: str, skip: int) -> Json:
    return _suggested([*map(schema.property_json, schema.ALL_PROPERTIES)], prefix, skip)


def _suggested(choices: list[dict[str, str]], prefix: str, skip: int) -> Json:
    begun = " ".join(("", *fold(prefix)))
    found = [c for c in choices if any(begun in " ".join(("", *fold(t))) for t in c.values())]
    return {"result": found[skip : skip + _SUGGESTIONS]}


def _results(settings: Settings, things: Things, query: Query) -> list[Json]:
    def read(ids: list[str]) -> list[Thing]:
        found = filter(None, map(things.get, ids))
        return list({t.id: t for t in found if t.node.kind in query.kinds}.values())

    looks = finding.closely(settings, things, query)
    found = [*chain.from_iterable(looks)]
    candidates = judging.ranked(query, read(found))
    if not any(candidate.is_close for candidate in candidates):
        candidates = judging.ranked(query, read(found + finding.loosely(settings, query)))
    # If namesakes filled a look to its end, there may be more of them than we have seen.
    ends = read([look[-1] for look in looks if len(look) == finding.MOST_FOUND])
    saw_all = not any(judging.bears_the_name(query, thing) for thing in ends)
    is_safe = saw_all and judging.is_safe(candidates)
    return [
        _named(candidate.thing)
        | {
            "score": candidate.score,
            "match": is_safe and not place,
            "type": [schema.type_json(candidate.thing.node.kind)],
        }
        for place, candidate in enumerate(candidates[: query.limit])
    ]


def _named(thing: Thing) -> Json:
    return {"id": thing.id, "name": thing.name, "description": thing.description}


def _cells(thing: Thing, name: str) -> list[Json]:
    """An entity stands in for the words that were linked to it. Dates are more use as written."""
    values = thing.node.get(name)
    entities = [value for value in values if _is_entity(value)]
    if entities and thing.node.kind == edm.CHO:
        if all(thing.linked(str(iri)).kind == TIME_SPAN for iri in entities):
            values = [value for value in values if value not in entities]
        else:
            values = [value for value in values if value not in thing.linked_values(entities)]
    return [_cell(thing, value) for value in values]


def _cell(thing: Thing, value: Value) -> Json:
    if not isinstance(value, str):
        return {"str": value.text}
    if known := thing.source.get(value) if value.startswith("/") else None:
        return {"id": known.id, "name": known.name}
    node = thing.linked(value)
    address = thing.source.base_url + value if value.startswith("/") else value
    return {"str": address if node.kind == edm.WEB_RESOURCE else (*names_of(node), address)[0]}


def _is_entity(value: Value) -> bool:
    return isinstance(value, str) and value.startswith(iris.ENTITIES)
