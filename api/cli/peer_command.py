"""`muniment peer …`."""

import json
import re
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from muniment.api.cli import wording
from muniment.api.cli.terminal import say, show, table
from muniment.api.peers import choices, configuration, control, records, require_extra, singles
from muniment.api.peers.status import describe
from muniment.kg.errors import FormatError, MunimentError, TooLarge, UsageError
from muniment.kg.journal.database import refuse_newer_journal
from muniment.kg.settings import load_settings

# A hostile index could offer pages for ever.
_MOST_PAGES = 1000


def peer(arguments: Namespace) -> bool:
    require_extra()
    data = load_settings(arguments.data).data
    refuse_newer_journal(data)
    _ACTIONS[arguments.action](data, arguments)
    return True


def _join(data: Path, arguments: Namespace) -> None:
    name, invitation = arguments.overlay, arguments.invitation
    if invitation is not None:
        invitation = (sys.stdin.readline() if invitation == "-" else invitation).strip()
        if not invitation:
            raise UsageError("The invitation is empty. A member gets it by `muniment peer invite`.")
    if arguments.by_invitation:
        if arguments.bootstrap:
            raise UsageError("--by-invitation creates an overlay. To join one, give --invitation.")
        known = configuration.load(data).overlays.get(name)
        invitation = (known and known.invitation) or configuration.new_invitation()
    choices.join(data, name, arguments.bootstrap, invitation, arguments.bridge)
    membership = configuration.load(data).overlays[name]
    kind = "by invitation" if membership.invitation else "open"
    bridged = "bridged" if membership.bridge else "not bridged"
    then = "" if control.settle(data) else " `muniment serve` runs the node."
    say(f"Saved: {name} is {kind}, and {bridged}.{then}")


def _leave(data: Path, arguments: Namespace) -> None:
    choices.leave(data, arguments.overlay)
    say(f"Left {arguments.overlay}. Records that are still published there stay until they expire.")


def _invite(data: Path, arguments: Namespace) -> None:
    chosen = configuration.load(data)
    chosen.require(arguments.overlay)
    if not (invitation := chosen.overlays[arguments.overlay].invitation):
        raise MunimentError(f"{arguments.overlay} is open. Its name and an address are enough.")
    show(invitation)


def _address(data: Path, arguments: Namespace) -> None:
    configuration.load(data).require(arguments.overlay)
    show(address := control.status(data)["address"])
    if address.startswith(("0.0.0.0:", "[::]:")):
        say("The node listens on every address. Give others this machine's name with that port.")


def _publish(data: Path, arguments: Namespace) -> None:
    choices.publish(data, arguments.name, arguments.overlay)
    where = ", ".join(arguments.overlay) or "every overlay that it is in"
    _hand_over(data, f"publishes {arguments.name} in {where}")


def _unpublish(data: Path, arguments: Namespace) -> None:
    choices.unpublish(data, arguments.name)
    _hand_over(data, f"withdraws the records of {arguments.name}")


def _add(data: Path, arguments: Namespace) -> None:
    with Path(arguments.file).open("rb") as file:
        try:
            record = singles.from_xml(file.read(singles.MAX_XML_BYTES + 1))
        except (FormatError, TooLarge) as error:
            raise FormatError(f"{arguments.file}: {error}") from error
    show(singles.save(data, record, arguments.overlay, arguments.key))
    _hand_over(data, "publishes the record")


def _withdraw(data: Path, arguments: Namespace) -> None:
    singles.remove(data, arguments.key)
    _hand_over(data, "withdraws the record")


def _hand_over(data: Path, deed: str) -> None:
    if control.settle(data):
        say(f"Saved. The node {deed}.")
    elif configuration.load(data).overlays:
        say(f"Saved. Once `muniment serve` runs, the node {deed}.")
    else:
        say(f"Saved. After `muniment peer join` and `muniment serve`, the node {deed}.")


def _search(data: Path, arguments: Namespace) -> None:
    found = _pages(data, arguments)
    if arguments.json:
        show(json.dumps(found))
        return
    if rows := [
        [
            *((item["title"] or "")[:60], "; ".join(item["creators"])[:40]),
            *("; ".join(item["record"].get("owner", ()))[:40], item["location"] or ""),
        ]
        for item in found["items"]
    ]:
        show(table(["Title", "Creator", "Owner", "Location"], rows))
    reached = ", ".join(found["overlays"]) or "none"
    say(f"{wording.records(found['total'])} found. Overlays reached: {reached}.")
    if missed := ", ".join(found["unreached"]):
        say(f"Not reached: {missed}. Records from there may be missing or out of date.")
    if found["next"]:
        say(f"For more, add --cursor {found['next']}")


def _pages(data: Path, arguments: Namespace) -> dict[str, Any]:
    terms, after = records.sought(arguments.field, arguments.value), arguments.cursor
    ttl = records.MAX_TTL if arguments.ttl is None else arguments.ttl
    wanted = sys.maxsize if arguments.limit is None else arguments.limit
    if not 0 <= ttl <= records.MAX_TTL or wanted < 1:
        raise UsageError(f"--ttl takes 0 to {records.MAX_TTL}, and --limit 1 or more.")
    if after and not re.fullmatch(records.RECORD_ID, after):
        raise UsageError("The cursor is not one that a search gave. Leave it out to start again.")
    items: list[Any] = []
    reached, unreached = set[str](), set[str]()
    for _ in range(_MOST_PAGES):
        limit = min(wanted - len(items), records.MAX_PAGE)
        page = control.search(data, terms, after=after, limit=limit, ttl=ttl, wait=True)
        items += page["items"]
        reached.update(page["overlays"])
        unreached.update(page["unreached"])
        if not (after := page["next"]) or len(items) >= wanted:
            break
    return {
        "total": page["total"] if after or arguments.cursor else len(items),
        "items": items,
        "overlays": sorted(reached),
        "unreached": sorted(unreached),
        "complete": not unreached,
        "next": after,
    }


def _status(data: Path, arguments: Namespace) -> None:
    node = describe(data)
    if arguments.json:
        show(json.dumps(node))
        return
    counted = ("contacts", "published", "waiting")
    rows = [
        [
            *(each["name"], "by invitation" if each["by_invitation"] else "open"),
            *("yes" if each["bridge"] else "no", ", ".join(each["datasets"])),
            *("" if each[name] is None else f"{each[name]:,}" for name in counted),
        ]
        for each in node["overlays"]
    ]
    show(table(["Overlay", "Entry", "Bridged", "Datasets", *map(str.title, counted)], rows))
    if added := [[each["key"], each["record"]["title"][0][:60]] for each in node["records"]]:
        show("\n" + table(["Key", "Title"], added))
    say(f"The node is at {node['address']}." if node["running"] else node["problem"])


_ACTIONS = {
    "join": _join,
    "leave": _leave,
    "invite": _invite,
    "address": _address,
    "publish": _publish,
    "unpublish": _unpublish,
    "add": _add,
    "withdraw": _withdraw,
    "search": _search,
    "status": _status,
}
