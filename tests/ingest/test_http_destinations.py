"""Where requests may go. Names are resolved from a table, and all servers are on loopback."""

import shutil
import socket
import ssl
import subprocess
from base64 import b64encode
from dataclasses import replace

import httpx
import pytest

from muniment.ingest.http import HttpClient, HttpError, addresses
from muniment.ingest.http.addresses import is_public
from muniment.ingest.http.urls import may_share_credentials
from support.web_server import Answer, WebServer, in_turn


def redirect(location):
    return Answer(status=302, headers={"Location": location})


@pytest.fixture(autouse=True)
def names(monkeypatch):
    """Each name's answers in turn, the last from then on."""
    table = {}
    resolve = socket.getaddrinfo

    def look_up(host, port, *arguments, **options):
        if answers := table.get(host):
            host = answers.pop(0) if len(answers) > 1 else answers[0]
        return resolve(host, port, type=socket.SOCK_STREAM, flags=socket.AI_NUMERICHOST)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    for scheme in ("http", "https", "all", "no"):
        monkeypatch.delenv(f"{scheme}_proxy", raising=False)
        monkeypatch.delenv(f"{scheme.upper()}_PROXY", raising=False)
    return table


@pytest.fixture
def other():
    with WebServer(in_turn(Answer(b"other"))) as server:
        yield server


@pytest.mark.parametrize(
    "address",
    """127.0.0.1 10.1.2.3 172.16.0.1 192.168.1.1 169.254.0.7 100.64.0.1 0.0.0.0 192.0.0.100
    224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 fe80::1%1 fc00::1 fec0::1 ff02::1 ::ffff:127.0.0.1
    ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::10.0.0.1 64:ff9b:1::1 2002:a00:1::""".split(),  # noqa: SIM905
)
def test_private_and_reserved_addresses_are_not_public(address):
    assert not is_public(address)


@pytest.mark.parametrize("address", ["11.2.3.4", "2a00::1", "::ffff:11.2.3.4", "64:ff9b::11.2.3.4"])
def test_other_addresses_are_public(address):
    assert is_public(address)


@pytest.mark.parametrize("host", ["127.0.0.1", "[::ffff:127.0.0.1]", "2130706433", "inside.test"])
def test_link_or_redirect_to_a_private_address_is_not_followed(settings, names, other, host):
    names.update({"source.test": ["127.0.0.1"], "inside.test": ["127.0.0.1"]})
    target = f"http://{host}:{other.port}/"
    with WebServer(in_turn(redirect(target))) as server:
        source = f"http://source.test:{server.port}/"
        with HttpClient(settings, source) as client:
            with pytest.raises(HttpError, match=r"redirects to .* is a private address"):
                client.get(source)
            with pytest.raises(HttpError, match="is a private address"):
                client.get(target)
    assert not other.requests


def test_connection_goes_to_the_address_that_was_checked(settings, names, other, monkeypatch):
    monkeypatch.setattr(addresses, "is_public", lambda address: address == "127.0.0.1")
    names["shifty.test"] = ["127.0.0.1", "an answer that cannot be connected to"]
    with HttpClient(settings, "http://source.test/") as client:
        assert client.get(f"http://shifty.test:{other.port}/").body == b"other"
    assert other.requests[0].headers["Host"] == f"shifty.test:{other.port}"


@pytest.mark.parametrize(
    "target", ["file:///records.xml", "ftp://127.0.0.1/", "http://127.0.0.1:99999/"]
)
def test_redirect_to_anything_but_a_web_address_is_refused(settings, target):
    with (
        WebServer(in_turn(redirect(target))) as server,
        HttpClient(settings, server.origin) as client,
        pytest.raises(HttpError, match="not a valid http or https address"),
    ):
        client.get(server.origin)


def test_credentials_go_to_the_source_and_to_no_other_server(settings, other):
    with WebServer(in_turn(redirect("/next"), redirect(other.origin))) as server:
        source = server.origin.replace("://", "://reader:s%40fe@")
        with HttpClient(settings, source) as client:
            assert client.get(source).body == b"other"
    expected = f"Basic {b64encode(b'reader:s@fe').decode()}"
    assert [asked.headers["Authorization"] for asked in server.requests] == [expected] * 2
    assert "Authorization" not in other.requests[0].headers


@pytest.mark.parametrize(
    ("owner", "url", "allowed"),
    [
        ("http://a.test/", "https://a.test/", True),
        ("https://a.test/", "http://a.test/", False),
        ("https://a.test/", "https://b.a.test/", False),
    ],
)
def test_credentials_follow_an_upgrade_to_https_and_nothing_else(owner, url, allowed):
    assert may_share_credentials(httpx.URL(owner), httpx.URL(url)) is allowed


def test_credentials_are_in_no_message(settings, caplog):
    with WebServer(in_turn(Answer(status=None))) as server:
        source = server.origin.replace("://", "://reader:hidden@") + "/?apikey=hidden"
        with HttpClient(settings, source) as client, pytest.raises(HttpError) as broken:
            client.get(source)
    with pytest.raises(HttpError) as malformed:
        HttpClient(settings, "http://reader:hidden/too@source.test/")
    assert server.origin in caplog.text
    assert "hidden" not in f"{broken.value} {malformed.value} {caplog.text}"


def test_proxy_is_used_and_is_not_asked_for_private_addresses(settings, names, monkeypatch):
    names["inside.test"] = ["127.0.0.1"]
    answers = redirect("http://elsewhere.test/"), redirect("http://inside.test/")
    with WebServer(in_turn(*answers)) as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.origin)
        with (
            HttpClient(settings, "http://source.test/") as client,
            pytest.raises(HttpError, match="is a private address"),
        ):
            client.get("http://source.test/")
    assert [asked.target for asked in proxy.requests] == [
        "http://source.test/",
        "http://elsewhere.test/",
    ]


def test_no_proxy_is_honoured(settings, names, other, monkeypatch):
    names["source.test"] = ["127.0.0.1"]
    source = f"http://source.test:{other.port}/"
    with WebServer(in_turn(Answer(b"proxy"))) as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.origin)
        monkeypatch.setenv("NO_PROXY", "source.test")
        with HttpClient(settings, source) as client:
            assert client.get(source).body == b"other"


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_https_needs_a_trusted_certificate(settings, names, tmp_path, monkeypatch, caplog):
    names["source.test"] = ["127.0.0.1"]
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = (
        "openssl req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 "
        "-subj /CN=source.test -addext subjectAltName=DNS:source.test"
    )
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *files], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)

    def after_a_silence(asked):
        server.stopped.wait(0.25)
        return Answer(b"secure")

    with WebServer(after_a_silence, tls=tls) as server:
        source = f"https://source.test:{server.port}/"
        with HttpClient(settings, source) as client, pytest.raises(HttpError, match="SSL_CERT"):
            client.get(source)
        assert "Asking again" not in caplog.text
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        with HttpClient(replace(settings, http_retries=0), source) as client:
            assert client.get(source).body == b"secure"
