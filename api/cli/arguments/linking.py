"""The commands for authority data and links."""

from argparse import ArgumentParser

from muniment.api.cli.arguments.commands import Commands


def add(command: Commands) -> None:
    authority = command("authority", "add authority data for linking", json=True)
    authority.add_argument("action", choices=("load",))
    authority.add_argument(
        "files", metavar="FILE", nargs="+", help="a GeoNames or Wikidata dump, or a SKOS thesaurus"
    )
    authority.set_defaults(module="authority_command")

    link = command("link", "add authority IRIs, or dates in EDTF, to tab-separated rows")
    link.add_argument("kind", choices=("agent", "place", "date"))
    link.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        default="-",
        help="columns: text, and optionally lang, birth, death (default: standard input)",
    )
    link.set_defaults(module="link_command")

    actions = command.with_actions(
        "links", "review doubtful links; decisions last through every run", module="links_command"
    )

    def action(name: str, summary: str) -> ArgumentParser:
        sub = actions(name, summary, json=True)
        if name != "list":
            sub.add_argument("id", metavar="ID", help="as `muniment links list` shows it")
        return sub

    listing = action("list", "list doubtful matches, those with most records first")
    listing.add_argument("name", metavar="NAME", nargs="?", help="one dataset (default: all)")
    listing.add_argument(
        "--status",
        choices=("doubtful", "linked", "unmatched", "accepted", "rejected", "all"),
        default="doubtful",
        help="default: doubtful",
    )
    listing.add_argument("--search", metavar="TEXT", default="", help="only names that hold this")
    action("accept", "link a name to an authority").add_argument(
        "iri", metavar="IRI", nargs="?", default="", help="default: its only candidate"
    )
    action("reject", "refuse a link or a candidate").add_argument(
        "iri", metavar="IRI", nargs="?", default="", help="default: its link, else all candidates"
    )
    action("undo", "forget what was decided about a name")
