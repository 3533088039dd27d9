"""What every request passes before it reaches a route."""

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware


def install(app: FastAPI) -> None:
    app.add_middleware(
        CORSMiddleware,
        allow_origins=["*"],
        allow_methods=["GET", "HEAD", "POST"],
        allow_headers=["*"],
        expose_headers=["ETag", "Link", "Content-Location", "Retry-After"],
    )
