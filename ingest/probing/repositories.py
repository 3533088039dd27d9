"""Ask an OAI-PMH repository for its name, formats and sets."""

from dataclasses import replace

from muniment.ingest.events import Request
from muniment.ingest.http import HttpClient
from muniment.ingest.probing.report import Report
from muniment.ingest.sources.oai.endpoint import Endpoint
from muniment.ingest.sources.oai.pages import child_text
from muniment.ingest.sources.oai.repository import Repository
from muniment.ingest.sources.oai.selection import choose_prefix

_MOST_PAGES_OF_SETS = 5


def describe_repository(report: Report, request: Request) -> Request:
    """Returns the request with the prefix that a harvest would choose."""
    endpoint = Endpoint.of(request)
    with HttpClient(request.settings, request.location) as client:
        repository = Repository(client, endpoint)
        report.label = repository.ask_if_able("Identify").text("repositoryName") or report.label
        report.formats = list(repository.formats())
        _list_sets(report, repository)
        report.prefix = endpoint.prefix or choose_prefix(repository)[0]
    return replace(request, prefix=report.prefix)


def _list_sets(report: Report, repository: Repository) -> None:
    names: dict[str, str] = {}
    token = ""
    for _ in range(_MOST_PAGES_OF_SETS):
        page = repository.ask_if_able("ListSets", {"resumptionToken": token} if token else None)
        names |= {child_text(one, "setSpec"): child_text(one, "setName") for one in page.all("set")}
        if not (token := page.token):
            break
    report.sets = [{"id": spec, "name": name} for spec, name in names.items()]
    if token or page.damage:
        report.notices.append("The repository may have more sets than are listed here.")
