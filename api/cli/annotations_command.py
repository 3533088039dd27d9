"""`muniment annotations`."""

import json
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from muniment.api.cli.terminal import show
from muniment.api.http.bodies import parse_json
from muniment.kg.access import users
from muniment.kg.annotations import batches, containers, finding, model
from muniment.kg.errors import FormatError, TooLarge
from muniment.kg.journal.database import Journal
from muniment.kg.settings import MB, Settings, load_settings, read_config_text
from muniment.kg.store.follower import catch_up


def annotations(arguments: Namespace) -> bool:
    settings = load_settings(arguments.data)
    with Journal(settings.data) as journal:
        if arguments.action == "import":
            _import(journal, settings, arguments)
        else:
            containers.thing(journal, arguments.container or "")
            query = finding.Query(arguments.container)
            sys.stdout.writelines(batches.export(journal, settings.base_url, query))
    return True


def _import(journal: Journal, settings: Settings, arguments: Namespace) -> None:
    user = users.named(journal, arguments.user)
    batch = _read(Path(arguments.file).expanduser(), settings.max_document_mb)
    done = batches.import_all(journal, settings.base_url, user, batch, arguments.container, None)
    catch_up(settings, wait=False)
    if arguments.json:
        print(json.dumps(done._asdict()))
    else:
        show(f"{len(done.created):,} imported, {len(done.skipped):,} were here already")


def _read(path: Path, most_mb: int) -> Any:
    if path.is_file() and path.stat().st_size > most_mb * MB:
        raise TooLarge(f"{path} is over {most_mb} MB. Split it, or raise max_document_mb.")
    try:
        batch = parse_json(text := read_config_text(path).encode())
        model.refuse_repeated_keys(text)
    except (FormatError, model.InvalidAnnotation) as error:
        raise FormatError(f"{path}: {str(error).replace('The body', 'it')}") from error
    return batch
