"""Check the TLS settings before the server starts, so that a fault is told plainly."""

import ssl
from pathlib import Path
from typing import Any, NoReturn

from muniment.kg.errors import UsageError
from muniment.kg.settings import Settings


def tls_options(settings: Settings) -> dict[str, Any]:
    """For uvicorn. Empty without a certificate."""
    if not settings.tls_certificate:
        if settings.tls_key:
            raise UsageError("tls_key is set without tls_certificate. Give both, or neither.")
        return {}
    certificate = _readable(settings.tls_certificate, "tls_certificate")
    key = _readable(settings.tls_key, "tls_key") if settings.tls_key else certificate

    def refuse_passphrase() -> NoReturn:
        raise UsageError(f"tls_key: {key} has a passphrase. Take it off with `openssl pkey`.")

    try:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(certificate, key, refuse_passphrase)
    except ssl.SSLError as error:
        if error.reason == "KEY_VALUES_MISMATCH":
            raise UsageError(
                f"tls_key: {key} is not the key of {certificate}. Give the one it was issued for."
            ) from error
        raise UsageError(
            f"TLS cannot start with the certificate in {certificate} and the key in {key}"
            f"{f' ({error.reason})' if error.reason else ''}. Give a PEM certificate as "
            "tls_certificate, and its PEM private key as tls_key."
        ) from error
    return {"ssl_certfile": certificate, "ssl_keyfile": key}


def _readable(given: str, setting: str) -> str:
    path = Path(given).expanduser()
    try:
        path.open("rb").close()
    except OSError as error:
        raise UsageError(f"{setting}: {path} cannot be read: {error.strerror}.") from error
    return str(path)
