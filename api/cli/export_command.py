"""`muniment export`."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from muniment.api.library import Muniment
from muniment.kg.dumps import forms
from muniment.kg.errors import MunimentError, UsageError


def export(arguments: Namespace) -> bool:
    output = None if arguments.output in (None, "-") else Path(arguments.output).expanduser()
    name = arguments.to or _form_for(output)
    form = forms.named(name)
    if not output and form.is_binary and sys.stdout.isatty():
        raise UsageError(
            f"--to {name} makes a binary file, which a terminal cannot show. "
            f"Add --output {arguments.name or 'dump'}.{form.ending}"
        )
    pieces = Muniment(arguments.data).dump(arguments.name, name)
    if output:
        _save(pieces, output)
    else:
        sys.stdout.buffer.writelines(pieces)
    return True


def _form_for(output: Path | None) -> str:
    if not output:
        return "nquads"
    for name, form in forms.FORMS.items():
        if output.name.lower().endswith(f".{form.ending}"):
            return name
    raise UsageError(f"{output}: its name does not say which form you want. Add --to FORM.")


def _save(pieces: Iterable[bytes], path: Path) -> None:
    """An earlier file stays until the new one is whole. A pipe or a device is written in place."""
    in_place = path.exists() and not path.is_file()
    target = path.resolve()
    draft = path if in_place else target.with_name(f".{target.name[:64]}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            file.writelines(pieces)
        if not in_place:
            draft.replace(target)
    except OSError as error:
        raise MunimentError(f"{path} cannot be written: {error.strerror or error}.") from error
    finally:
        if not in_place and draft.exists():
            draft.unlink()
