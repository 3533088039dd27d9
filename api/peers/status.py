"""What the operator chose, and how the running node fares."""

from pathlib import Path
from typing import Any

from muniment.api.peers import NoNode, configuration, control, singles


def describe(data: Path) -> dict[str, Any]:
    chosen = configuration.load(data)
    try:
        node, problem = control.status(data, wait=False), None
    except NoNode as error:
        node, problem = {}, str(error)
    idle = {"contacts": None, "published": None, "waiting": None}
    return {
        "running": bool(node),
        "problem": problem,
        **{name: node.get(name) for name in ("address", "key", "held_bytes")},
        "overlays": [
            {
                "name": name,
                "by_invitation": bool(membership.invitation),
                "bridge": membership.bridge,
                "datasets": chosen.datasets_in(name),
                **node.get("overlays", {}).get(name, idle),
            }
            for name, membership in chosen.overlays.items()
        ],
        "records": singles.listed(data),
    }
