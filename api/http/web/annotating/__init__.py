"""The annotations on a record's page. Its script writes through the public protocol."""

from fastapi import APIRouter

from muniment.api.http import rendering
from muniment.api.http.web.annotating.threads import discussion

router = APIRouter()
rendering.offer(discussion)
