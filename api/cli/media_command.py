"""The `media` command."""

import json
from argparse import Namespace
from typing import Any

from muniment.api.cli.terminal import say, show
from muniment.api.library import Muniment

_EXAMPLES = 5
_STATES = {
    "measured": "measured",
    "partial": "measured in part",
    "broken": "broken",
    "postponed": "to be tried again",
    "refused": "not contacted",
    "unchecked": "not checked yet",
}


def media(arguments: Namespace) -> bool:
    result = Muniment(arguments.data).analyse_media(
        arguments.name, again=arguments.again, limit=arguments.limit
    )
    for notice in result["notices"]:
        say(notice)
    show(json.dumps(result) if arguments.json else _in_words(result))
    return bool(result["complete"])


def _in_words(result: dict[str, Any]) -> str:
    if not result["links"]:
        return f"{result['dataset']}: its records link to no media and no landing pages."
    lines = [
        "{dataset}: links {links:,}, checked now {checked:,}, with a thumbnail {thumbnails:,}; "
        "records updated {updated:,}.".format_map(result)
    ]
    for state, words in _STATES.items():
        if result[state]:
            lines.append(f"  {result[state]:,} {words}")
        problems = [problem for problem in result["problems"] if problem["state"] == state]
        for problem in problems[:_EXAMPLES]:
            url, cause = problem["url"], problem["cause"]
            lines.append(f"    {cause}" if url in cause else f"    {url}: {cause}")
        if len(problems) > _EXAMPLES:
            lines.append(f"    and {len(problems) - _EXAMPLES:,} more, which --json lists")
    return "\n".join(lines)
