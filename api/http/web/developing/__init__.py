"""Pages for developers."""

from fastapi import APIRouter

router = APIRouter()
