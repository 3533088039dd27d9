"""Pages for annotating."""

from fastapi import APIRouter

router = APIRouter()
