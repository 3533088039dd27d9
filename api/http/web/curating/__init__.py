"""Pages for curators."""

from fastapi import APIRouter

router = APIRouter()
