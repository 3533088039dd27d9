"""The command for search."""

from muniment.api.cli.arguments.commands import Commands


def add(command: Commands) -> None:
    search = command("search", "find records by their words", json=True, module="search_command")
    search.add_argument(
        "words",
        metavar="QUERY",
        nargs="*",
        help='words, "phrases", AND, OR, NOT, begun* and field:word (default: every record)',
    )
    search.add_argument(
        "--filter",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="such as dataset=tate, reuse=open or year=1800..1850; may be repeated",
    )
    search.add_argument("--facets", metavar="NAMES", help="count by these, such as creator,year")
    search.add_argument("--facet-limit", type=int, metavar="N", help="values a facet (default: 10)")
    search.add_argument(
        "--sort", metavar="ORDER", help="relevance, title or year; backwards as --sort=-year"
    )
    search.add_argument("--limit", type=int, metavar="N", help="records a page (default: 20)")
    search.add_argument("--cursor", help="go on where the last page ended")
