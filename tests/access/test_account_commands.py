import json
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import httpx
import pytest
from cryptography.hazmat.primitives import serialization

from muniment.api.http.tls import tls_options
from muniment.kg import personal_data
from muniment.kg.access import credentials, users
from muniment.kg.access.demo_user import demo_user
from muniment.kg.errors import UsageError
from muniment.kg.journal.database import Journal
from support.processes import started
from support.serving import trusting, write_certificate


def test_an_operator_makes_an_administrator_and_a_token(cli, client_of):
    client = client_of()
    cli.run("user", "add", "curator", "--admin", input="")
    printed = cli.run("token", "create", "Curator", "--label", "harvests").stdout
    assert re.fullmatch(r"[\w-]{40,}\n", printed)
    bearer = {"Authorization": f"Bearer {printed.strip()}"}
    [account] = client.get("/api/users", headers=bearer).json()["items"]
    assert (account["name"], account["admin"], account["has_password"]) == ("curator", True, False)
    assert "admin" in cli.run("user", "list").stdout
    cli.run("user", "role", "curator", "moderator")
    assert client.get("/api/users", headers=bearer).status_code == 403
    [token] = cli.json("token", "list", "curator")
    assert json.loads(cli.run("user", "export", "curator").stdout)["tokens"] == [token]
    cli.run("token", "revoke", "curator", token["id"])
    assert client.get("/api/me", headers=bearer).status_code == 401


def test_an_operator_sets_and_resets_a_password_and_removes_a_user(cli, client_of):
    client = client_of()

    def signs_in(password):
        return client.post("/api/session", json={"name": "reader", "password": password}).is_success

    cli.run("user", "add", "reader", "--password-stdin", input="the first password\r\n")
    assert signs_in("the first password")
    cli.run("user", "password", "reader", input="the second password")
    assert signs_in("the second password") and not signs_in("the first password")
    token = cli.run("user", "reset", "reader").stdout.strip()
    client.post("/api/password-reset", json={"token": token, "password": "the third password"})
    assert signs_in("the third password")
    cli.run("user", "remove", "reader")
    assert not signs_in("the third password")
    assert "deleted" in cli.run("user", "add", "reader", input="", expect=1).stderr


def test_wrong_calls_are_explained(cli):
    assert "ASCII" in cli.run("user", "add", "a b", input="", expect=2).stderr
    assert "8 to" in cli.run("user", "add", "reader", "--password-stdin", input="", expect=2).stderr
    failed = cli.run("token", "create", "reader", expect=1)
    assert (failed.stdout, failed.stderr) == ("", "There is no user reader.\n")


def test_the_demo_keeps_one_user_and_never_takes_over_an_account(settings):
    with Journal(settings.data) as journal:
        users.add(journal, "Demo")
        (user, old, is_new), (again, new, is_new_again) = demo_user(journal), demo_user(journal)
        assert is_new and not is_new_again
        assert user == again and user.name == "demo-2" and not user.is_moderator
        assert [credentials.holder(journal, "token", token) for token in (old, new)] == [None, user]
        personal_data.delete_user(journal, settings, user)
        assert demo_user(journal)[0].name == "demo-3"


def test_serve_speaks_https(cli, tmp_path):
    certificate, key = write_certificate(tmp_path)
    flags = ("--port", 0, "--tls-certificate", certificate, "--tls-key", key)
    with started(cli, "serve", *flags, stderr=subprocess.PIPE, text=True) as server:
        line = next(line for line in server.stderr if line.startswith("Serving"))
        url = re.search(r"https://localhost:\d+", line)[0]
        assert httpx.get(f"{url}/healthz", verify=trusting()).json() == {"status": "ok"}


def test_faults_in_the_tls_files_are_named(settings, tmp_path):
    certificate, key = write_certificate(tmp_path)
    locked = tmp_path / "locked.pem"
    locked.write_bytes(
        serialization.load_pem_private_key(Path(key).read_bytes(), None).private_bytes(
            serialization.Encoding.PEM,
            serialization.PrivateFormat.PKCS8,
            serialization.BestAvailableEncryption(b"a passphrase"),
        )
    )
    for files, cause in [
        (("", key), "without tls_certificate"),
        ((certificate, ""), "PEM private key as tls_key"),
        ((key, certificate), "PEM certificate"),
        ((certificate + "x", key), "tls_certificate: .* cannot be read"),
        ((certificate, write_certificate(tmp_path / "other")[1]), "is not the key of"),
        ((certificate, str(locked)), "passphrase"),
    ]:
        with pytest.raises(UsageError, match=cause):
            tls_options(replace(settings, tls_certificate=files[0], tls_key=files[1]))
