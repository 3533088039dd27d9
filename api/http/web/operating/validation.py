"""The page where anyone has a record judged."""

from importlib.resources import files
from pathlib import PurePath
from typing import Any, Literal

from fastapi import APIRouter, HTTPException, Request, Response
from starlette.datastructures import FormData, UploadFile

from muniment.api.http.callers import allow_body
from muniment.api.http.jobs.validation import Profile, judged
from muniment.api.http.problems import problem_for
from muniment.api.http.web.operating.shared import page
from muniment.ingest.jobs import judging
from muniment.kg.access.rates import TooOften
from muniment.kg.errors import FormatError, TooLarge, UsageError
from muniment.kg.quality.patterns import MEANINGS

_EXAMPLES = {"edm": "edm.xml", "dc": "dublin-core.xml", "csv": "table.csv"}
# Room for a text and a file, so that one a little too long is answered beside the form.
_MOST_BODY_BYTES = 4 * judging.MOST_KB * 1024

router = APIRouter()


@router.get("/validate")
def form(request: Request, example: Literal["", "edm", "dc", "csv"] = "") -> Response:
    path = files(__package__) / "examples" / _EXAMPLES[example] if example else None
    return _page(request, text=path.read_text("utf-8") if path else "")


@router.post("/validate")
async def verdict(request: Request) -> Response:
    allow_body(request, _MOST_BODY_BYTES)
    try:
        async with request.form(max_files=1, max_fields=5, max_part_size=_MOST_BODY_BYTES) as given:
            text, sent, file = await _sent_in(given)
    except HTTPException as error:
        if error.status_code != 413:
            raise
        return _page(request, status=413, problem=judging.TOO_LARGE)
    profile: Profile = "internal" if given.get("profile") == "internal" else "external"
    repair = "repair" in given
    asked = {"text": text, "file": file, "profile": profile, "repair": repair}
    try:
        return _page(request, found=await judged(request, sent, profile, repair), **asked)
    except (FormatError, UsageError, TooLarge, TooOften) as error:
        refusal = problem_for(error)
        answer = _page(request, status=refusal.status_code, problem=str(error), **asked)
        if wait := refusal.headers.get("Retry-After"):
            answer.headers["Retry-After"] = wait
        return answer


async def _sent_in(given: FormData) -> tuple[str, judging.Sent, str]:
    """The pasted text, what is to be judged, and the name of the file if that is one."""
    text, file = given.get("text"), given.get("file")
    text = text if isinstance(text, str) else ""
    if isinstance(file, UploadFile) and file.filename:
        return text, judging.Sent(await file.read(), PurePath(file.filename).suffix), file.filename
    return text, judging.Sent(text.lstrip().encode(errors="replace"), encoding="utf-8"), ""


def _page(request: Request, **values: Any) -> Response:
    blank = {"text": "", "file": "", "profile": "external", "repair": False}
    shown = blank | {"found": None, "problem": ""} | values
    return page(request, "validate", meanings=MEANINGS, most_kb=judging.MOST_KB, **shown)
