"""The commands for peers."""

from argparse import ArgumentParser, BooleanOptionalAction

from muniment.api.cli.arguments.commands import Commands


def add(command: Commands) -> None:
    action = command.with_actions(
        "peer", "share a catalogue with other institutions, without a centre", module="peer_command"
    )
    join = action("join", "create or join an overlay, or change how this node takes part")
    join.add_argument("overlay", metavar="OVERLAY")
    join.add_argument(
        "--bootstrap",
        action="append",
        metavar="ADDRESS",
        help="a member's HOST:PORT; may be repeated (default: create the overlay)",
    )
    entry = join.add_mutually_exclusive_group()
    entry.add_argument("--by-invitation", action="store_true", help="create it for the invited")
    entry.add_argument("--invitation", metavar="CODE", help="from a member; - reads standard input")
    join.add_argument(
        "--bridge",
        action=BooleanOptionalAction,
        help="pass searches between this and the node's other bridged overlays "
        "(default: yes if it is open, no if it is by invitation)",
    )
    for name, summary in {
        "leave": "leave an overlay",
        "invite": "print the invitation to an overlay",
        "address": "print the running node's address, for others to join by",
    }.items():
        action(name, summary).add_argument("overlay", metavar="OVERLAY")

    publish = action("publish", "publish a dataset's metadata, and keep it up to date")
    publish.add_argument("name", metavar="NAME")
    _overlays(publish)
    action("unpublish", "withdraw a dataset's records").add_argument("name", metavar="NAME")

    single = action("add", "publish one record from digitalObject XML, and print its key")
    single.add_argument("file", metavar="FILE")
    single.add_argument("--key", default="", help="replace the record with this key, or name it")
    _overlays(single)
    action("withdraw", "withdraw a record that was added").add_argument("key", metavar="KEY")

    search = action("search", "find records in the overlays that can be reached", json=True)
    search.add_argument(
        "field", metavar="FIELD", help="title, creator, related_asset, mime_type, owner or entity"
    )
    search.add_argument("value", metavar="VALUE", help="the whole value, in any case or script")
    search.add_argument("--limit", type=int, metavar="N", help="records at most (default: all)")
    search.add_argument("--cursor", default="", help="go on where the last search ended")
    search.add_argument("--ttl", type=int, metavar="N", help="bridges to cross (default: 8)")
    action("status", "show overlays, contacts and what is published", json=True)


def _overlays(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--overlay",
        action="append",
        default=[],
        help="only there; may be repeated (default: every overlay, now and later)",
    )
