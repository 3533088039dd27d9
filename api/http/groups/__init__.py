"""The routes of groups, sharing, following and notifications."""

from fastapi import APIRouter

router = APIRouter()
