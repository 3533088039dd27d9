"""The IRI of a user, which annotations name as their creator."""

from fastapi import APIRouter, Request, Response

from muniment.api.http.installation import open_journal
from muniment.api.http.rendering import html
from muniment.api.http.representations import represent, split_suffix
from muniment.kg import iris, quads
from muniment.kg.access import users
from muniment.kg.model import Literal, Node

router = APIRouter()


@router.get("/user/{name}", response_class=Response)
@router.head("/user/{name}", include_in_schema=False)
def profile(request: Request, name: str) -> Response:
    """A user's name, by Accept or by suffix. The page also has their public collections."""
    name, media_type = split_suffix(name)
    with open_journal(request) as journal:
        user = users.named(journal, name)
    shown = Literal(user.name)
    node = Node(user.iri, "foaf:Person", {"foaf:nick": [shown], "skos:prefLabel": [shown]})
    lines = quads.lines([node], iris.CATALOG_GRAPH)
    return represent(
        request, lines, lambda: html(request, "curating/profile.html", person=user), media_type
    )
