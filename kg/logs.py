"""The log of the server and its children: plain lines, or one JSON object a line."""

import json
import logging
from datetime import UTC, datetime

from muniment.kg.controls import inert
from muniment.kg.settings import Settings

_style = ""


def use(settings: Settings) -> None:
    """Without log_json, a program that has set up logging keeps what it has."""
    adopt("json" if settings.log_json else "plain")


def style() -> str:
    """For a child to adopt. Empty if this process has set none."""
    return _style


def adopt(style: str) -> None:
    global _style
    _style, as_json = style, style == "json"
    handler = logging.StreamHandler()
    handler.setFormatter(_Json() if as_json else _Plain())
    for name in ("muniment", "uvicorn"):
        logger = logging.getLogger(name)
        if as_json or not logger.hasHandlers():
            logger.handlers, logger.propagate = [handler], False
            logger.setLevel(logging.INFO)


class _Plain(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return inert(super().format(record))


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **getattr(record, "facts", {}),
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry)
