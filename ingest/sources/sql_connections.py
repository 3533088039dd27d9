"""Open a database so that it cannot be changed, and keep its password out of messages."""

import os
import sqlite3
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy
from sqlalchemy import URL, Connection, Engine, NullPool
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from muniment.kg.errors import SourceError, UsageError
from muniment.kg.settings import Settings

_DRIVERS = {
    "postgres": "postgresql+pg8000",
    "postgresql": "postgresql+pg8000",
    "mysql": "mysql+pymysql",
    "mariadb": "mariadb+pymysql",
    "oracle": "oracle+oracledb",
}
_READ_ONLY = {
    "postgresql": "SET TRANSACTION READ ONLY",
    "oracle": "SET TRANSACTION READ ONLY",
    "mysql": "START TRANSACTION READ ONLY",
    "mariadb": "START TRANSACTION READ ONLY",
    "sqlite": "PRAGMA query_only = ON",
}


def url_of(location: str | Path) -> URL:
    if isinstance(location, Path):
        return URL.create("sqlite", database=str(location))
    try:
        url = sqlalchemy.make_url(location)
    except (ArgumentError, ValueError):
        url = None  # its message may quote the password
    if url is None or "@" in (url.host or ""):
        raise UsageError(
            "The database's URL is malformed. Write postgresql://NAME:PASSWORD@host:port/database, "
            "and percent-encode any punctuation in the password."
        )
    return url.set(drivername=_DRIVERS.get(url.drivername.lower(), url.drivername.lower()))


def shown(url: URL) -> str:
    if url.get_backend_name() == "sqlite":
        return Path(url.database or "").name
    port = f":{url.port}" if url.port else ""
    return f"{url.get_backend_name()}://{url.host or ''}{port}/{url.database or ''}"


@contextmanager
def reading_from(url: URL, name: str, settings: Settings) -> Iterator[Connection]:
    """Nothing is ever committed."""
    advice = "Check the address, the user's name and the password."
    try:
        with _engine(url, settings).connect() as connection:
            if statement := _READ_ONLY.get(connection.dialect.name):
                connection.exec_driver_sql(statement)
            advice = "Check the table or the query, which may only read."
            yield connection
    except (SQLAlchemyError, OSError) as error:
        raise SourceError(f"{name} could not be read: {_cause(error, url)}. {advice}") from None


def _engine(url: URL, settings: Settings) -> Engine:
    options: dict[str, Any] = {}
    if url.get_backend_name() == "sqlite":
        path = Path(url.database or "").resolve()
        if not path.is_file():
            raise SourceError(f"{path} is missing. Give the path of the SQLite file.")
        options["creator"] = lambda: _open_sqlite(path)
    elif url.drivername == "postgresql+pg8000":
        options["connect_args"] = _for_pg8000(url, settings)
        url = url.difference_update_query(["sslmode", "sslrootcert", "password"])
    try:
        engine = sqlalchemy.create_engine(url, poolclass=NullPool, **options)
    except ImportError as error:
        package = "'muniment[postgresql]'" if "pg8000" in url.drivername else error.name
        raise SourceError(
            f"The driver for {url.drivername} is missing. Run: pip install {package}"
        ) from None
    except ArgumentError:
        raise UsageError(
            f"SQLAlchemy knows no database {url.drivername}. Check the start of the URL."
        ) from None
    if unknown := [key for key in url.query if "connect_args" in options and key != "unix_sock"]:
        raise UsageError(f"The database's URL has the unknown option {unknown[0]}. Remove it.")
    return engine


def _open_sqlite(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True, check_same_thread=False)
    # Text that is not UTF-8 comes as bytes, and spoils no more than its cell.
    connection.text_factory = bytes
    connection.row_factory = lambda _, row: tuple(map(_decoded, row))
    return connection


def _decoded(value: Any) -> Any:
    try:
        return value.decode() if isinstance(value, bytes) else value
    except UnicodeDecodeError:
        return value


def _for_pg8000(url: URL, settings: Settings) -> dict[str, Any]:
    """What PostgreSQL's own clients understand, in pg8000's terms."""
    arguments: dict[str, Any] = {"timeout": max(settings.http_timeout, settings.http_max_wait)}
    arguments["user"] = url.username or os.environ.get("PGUSER", "postgres")
    arguments["password"] = url.password or url.query.get("password", os.environ.get("PGPASSWORD"))
    mode = url.query.get("sslmode")
    if mode in ("verify-ca", "verify-full"):
        context = ssl.create_default_context(cafile=str(url.query.get("sslrootcert", "")) or None)
        context.check_hostname = mode == "verify-full"
        arguments["ssl_context"] = context
    elif mode in ("require", "disable"):
        arguments["ssl_context"] = mode == "require"
    elif mode not in (None, "prefer", "allow"):
        raise UsageError(f"sslmode is {mode!r}. Give disable, prefer, require or verify-full.")
    return arguments


def _cause(error: Exception, url: URL) -> str:
    original = getattr(error, "orig", None) or error
    said = original.args[0] if original.args else ""
    text = said.get("M", str(said)) if isinstance(said, dict) else str(original)
    text = text.partition("\n")[0].rstrip(".")
    return text.replace(url.password, "***") if url.password else text
