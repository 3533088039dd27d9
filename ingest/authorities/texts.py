"""Names from authorities end up in published graphs, so they must suit every syntax."""

import re

# Control characters, and the halves of surrogate pairs that JSON lets through.
_UNFIT = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def clean(text: str | None) -> str:
    return " ".join(_UNFIT.sub(" ", text or "").split())
