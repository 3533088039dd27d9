"""Ask live services about what could not be linked offline."""

from muniment.kg.linking.model import Mention
from muniment.kg.settings import Settings


def look_up(settings: Settings, mentions: list[Mention]) -> tuple[set[tuple[str, str]], list[str]]:
    return set(), []
