"""What a route needs of the installation that it serves."""

from fastapi import Request

from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings


def settings_of(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


def open_journal(request: Request) -> Journal:
    """For a `with` block in the thread that calls it."""
    return Journal(settings_of(request).data)
