"""The feed of public changes that read replicas follow."""

from fastapi import APIRouter

router = APIRouter()
