"""The review list, and curators' decisions on it: the work of `muniment links`."""

from collections import defaultdict
from typing import Any

from muniment.ingest.relinking import relink
from muniment.ingest.repairs.links import is_legal
from muniment.kg.errors import MunimentError, UsageError
from muniment.kg.journal.database import Journal
from muniment.kg.linking import decisions
from muniment.kg.linking.authority_iris import canonical
from muniment.kg.linking.decisions import SEGMENTS, Decision
from muniment.kg.linking.outcomes import Outcome, outcomes
from muniment.kg.settings import Settings

STATUSES = ("doubtful", "linked", "unmatched", "accepted", "rejected", "all")


def listed(
    settings: Settings, dataset: str | None, status: str, search: str
) -> list[dict[str, Any]]:
    if status not in STATUSES:
        raise UsageError(f"There is no status {status!r}. Use one of {', '.join(STATUSES)}.")
    with Journal(settings.data) as journal, journal.reading():
        decided, by_id = decisions.decided(journal), _by_id(journal, dataset)
    ids = by_id.keys() if dataset else by_id.keys() | decided.keys()
    entries = [
        entry
        for entry in (_entry(settings, id, by_id.get(id, []), decided.get(id)) for id in ids)
        if status in ("all", entry["status"]) or (status == "rejected" and entry["rejected"])
        if any(search.casefold() in name.casefold() for name in entry["written"])
    ]
    return sorted(entries, key=lambda entry: (-entry["records"], entry["name"], entry["id"]))


def decide(settings: Settings, action: str, id: str, iri: str = "") -> dict[str, Any]:
    """Accept, reject or undo. Returns the entry as it is afterwards."""
    id, iri = id.strip().lower(), iri and _authority(settings, iri)
    with Journal(settings.data) as journal:
        found, before = _by_id(journal, None).get(id, []), decisions.decided(journal).get(id)
        if found and not before:
            before = Decision(found[0].said["kind"], found[0].said["identity"], found[0].name)
        if not before:
            raise MunimentError(
                f"No name has the id {id!r}. `muniment links list --status all` shows the ids."
            )
        after = _ACTIONS[action](before, _entry(settings, id, found, before), iri)
        decisions.save(journal, after)
        updated, notices = 0, []
        for dataset in sorted({outcome.dataset for outcome in found}):
            try:
                summary = relink(settings, dataset)
                updated, problem = updated + summary.updated, summary.error
            except MunimentError as error:
                problem = str(error)
            if problem:
                notices.append(f"{problem} The decision is saved, and the next run applies it.")
        entry = _entry(settings, id, _by_id(journal, None).get(id, []), after)
    return entry | {"updated": updated, "notices": notices}


def _accept(before: Decision, entry: dict[str, Any], iri: str) -> Decision:
    offered = [match["iri"] for match in entry["links"] or entry["candidates"]]
    if not iri and len(offered) != 1:
        choice = f"the candidates {', '.join(offered)}" if offered else "no candidate"
        raise UsageError(f"{entry['name']} has {choice}. Give the authority's IRI after the id.")
    iri = iri or offered[0]
    return before._replace(accepted=iri, rejected=tuple(i for i in before.rejected if i != iri))


def _reject(before: Decision, entry: dict[str, Any], iri: str) -> Decision:
    refused = [iri] if iri else [match["iri"] for match in entry["links"] or entry["candidates"]]
    if not refused and not before.rejected:
        raise UsageError(f"{entry['name']} has no link or candidate. Give the IRI to refuse.")
    accepted = "" if before.accepted in refused else before.accepted
    return before._replace(accepted=accepted, rejected=tuple(sorted({*before.rejected, *refused})))


def _undo(before: Decision, entry: dict[str, Any], iri: str) -> Decision:
    return before._replace(accepted="", rejected=())


_ACTIONS = {"accept": _accept, "reject": _reject, "undo": _undo}


def _authority(settings: Settings, written: str) -> str:
    iri = canonical(written) or written.strip()
    is_web = iri.startswith(("http://", "https://", "urn:")) and is_legal(iri)
    if not is_web or iri.startswith(settings.base_url + "/"):
        raise UsageError(
            f"{written!r} is no authority's IRI. Give one such as http://www.wikidata.org/entity/Q42."
        )
    return iri


def _by_id(journal: Journal, dataset: str | None) -> dict[str, list[Outcome]]:
    """The commonest spelling first."""
    grouped = defaultdict(list)
    for outcome in sorted(outcomes(journal, dataset), key=lambda o: (-o.records, o.reference)):
        grouped[outcome.said["id"]].append(outcome)
    return grouped


def _entry(
    settings: Settings, id: str, found: list[Outcome], decision: Decision | None
) -> dict[str, Any]:
    known = decision or Decision(found[0].said["kind"], "", found[0].name)
    links = {o.said["link"]["iri"]: o.said["link"] for o in found if o.said["link"]}
    candidates = {match["iri"]: match for o in found for match in o.said["candidates"]}
    statuses = {outcome.status for outcome in found}
    undecided = "rejected" if known.rejected else "unmatched"
    status = next((status for status in ("doubtful", "linked") if status in statuses), undecided)
    return {
        "id": id,
        "kind": SEGMENTS[known.kind],
        "name": found[0].name if found else known.name,
        "written": list(dict.fromkeys(outcome.name for outcome in found)) or [known.name],
        "status": "accepted" if known.accepted else status,
        "records": sum(outcome.records for outcome in found),
        "datasets": sorted({outcome.dataset for outcome in found}),
        "entities": sorted({settings.base_url + outcome.said["entity"] for outcome in found}),
        "links": list(links.values()),
        "candidates": list(candidates.values()),
        "accepted": known.accepted or None,
        "rejected": list(known.rejected),
    }
