"""Give the demo's user a group, a collection, an exhibition and some annotations."""

import tomllib
from importlib.resources import files
from typing import Any

from muniment.kg import iris
from muniment.kg.access import Actor
from muniment.kg.annotations import writing
from muniment.kg.collections import editing, membership
from muniment.kg.groups import directory, spaces
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings


def curate(journal: Journal, settings: Settings, user: Actor) -> None:
    plan = tomllib.loads(files("muniment.sample").joinpath("curated.toml").read_text("utf-8"))
    made = []
    for each in plan["collections"]:
        about = {key: each[key] for key in ("description", "kind")}
        made.append(editing.create(journal, user, each["title"], public=True, **about).id)
        for member in each["members"]:
            item = _item(journal, member.pop("item"))
            membership.add(journal, user, made[-1], None, item, member, settings.base_url)
    if not directory.find(journal, plan["group"]["name"]):
        group = directory.create(journal, user, public=True, **plan["group"])
        spaces.save(journal, user, group.name, spaces.Space(featured=made))
    for each in plan["annotations"]:
        target = settings.base_url + _item(journal, each["item"])
        writing.create(journal, settings, user, note(target, each["text"], each["motivation"]))


def note(target: str, text: str, motivation: str = "commenting") -> dict[str, Any]:
    return {
        "@context": "http://www.w3.org/ns/anno.jsonld",
        "type": "Annotation",
        "motivation": motivation,
        "body": {"type": "TextualBody", "value": text},
        "target": target,
    }


def _item(journal: Journal, short: str) -> str:
    source, _, name = short.partition("/")
    dataset = f"sample-{source}"
    ids = (record.id for record in records.published(journal, dataset))
    return iris.item(dataset, next(id for id in ids if name in id))
