"""`muniment user` and `muniment token`. Who runs them has the data directory, and every right."""

import getpass
import json
import sys
from argparse import Namespace

from muniment.api.cli.terminal import say, show, table
from muniment.kg.access import Actor, credentials, describing, passwords, users
from muniment.kg.errors import UsageError
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings, load_settings


def user(arguments: Namespace) -> bool:
    settings = load_settings(arguments.data)
    with Journal(settings.data) as journal:
        if arguments.action == "add":
            _add(journal, arguments)
        elif arguments.action == "list":
            _list(journal, settings, arguments.json)
        else:
            _act_on(journal, settings, users.named(journal, arguments.name), arguments)
    return True


def token(arguments: Namespace) -> bool:
    with Journal(load_settings(arguments.data).data) as journal:
        holder = users.named(journal, arguments.name)
        if arguments.action == "create":
            show(credentials.create_token(journal, holder, arguments.label, arguments.days).secret)
        elif arguments.action == "revoke":
            credentials.revoke_token(journal, holder, arguments.id)
            show(f"{holder.name}: token {arguments.id} revoked")
        else:
            found = list(map(describing.credential, credentials.listed(journal, holder, "token")))
            keys = ("id", "label", "created", "expires")
            rows = [[entry[key] or "" for key in keys] for entry in found]
            show(json.dumps(found) if arguments.json else table(keys, rows))
    return True


def _add(journal: Journal, arguments: Namespace) -> None:
    users.check_name(arguments.name)
    asked = arguments.password_stdin or _at_a_terminal()
    password = _read_password(" (none: tokens only)") if asked else ""
    hashed = passwords.hashed(password) if password or arguments.password_stdin else None
    added = users.add(
        journal,
        arguments.name,
        password_hash=hashed,
        admin=arguments.admin,
        moderator=arguments.moderator,
    )
    show(f"{added.name}: added as {_role(added)}")
    if not hashed:
        say(
            f"{added.name} has no password. Next: `muniment token create {added.name}` or "
            f"`muniment user password {added.name}`."
        )


def _list(journal: Journal, settings: Settings, as_json: bool) -> None:
    found = users.listed(journal)
    accounts = [describing.account(journal, each, settings.base_url) for each in found]
    rows = [
        [each.name, _role(each), "yes" if account["has_password"] else "no", account["created"]]
        for each, account in zip(found, accounts, strict=True)
    ]
    show(json.dumps(accounts) if as_json else table(("name", "role", "password", "created"), rows))


def _act_on(journal: Journal, settings: Settings, user: Actor, arguments: Namespace) -> None:
    if arguments.action == "password":
        passwords.change(journal, user, _read_password())
        show(f"{user.name}: password set, and all sessions ended")
    elif arguments.action == "reset":
        show(credentials.create_reset(journal, user).secret)
        say(f"{user.name} can use this once, within a day, at POST /api/password-reset.")
    elif arguments.action == "role":
        admin, moderator = arguments.role == "admin", arguments.role == "moderator"
        user = users.set_roles(journal, user, admin=admin, moderator=moderator, keep_an_admin=False)
        show(f"{user.name}: now {_role(user)}")
    else:
        from muniment.kg import personal_data  # slow to load, with all the subjects it covers

        if arguments.action == "export":
            show(json.dumps(personal_data.export_of(journal, user, settings.base_url)))
        else:
            personal_data.delete_user(journal, settings, user, keep_an_admin=False)
            show(f"{user.name}: removed, with all that they wrote")


def _role(user: Actor) -> str:
    return "admin" if user.is_admin else "moderator" if user.is_moderator else "user"


def _at_a_terminal() -> bool:
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stderr.isatty()


def _read_password(hint: str = "") -> str:
    try:
        if not (sys.stdin and sys.stdin.isatty()):
            line = sys.stdin.buffer.readline(8 * passwords.MAX_LENGTH) if sys.stdin else b""
            return line.decode("utf-8-sig").rstrip("\r\n")
        password = getpass.getpass(f"Password{hint}: ")
        if password and getpass.getpass("Again: ") != password:
            raise UsageError("The two passwords differ. Nothing was changed.")
    except (EOFError, UnicodeDecodeError) as error:
        raise UsageError("No password could be read. Give one line of UTF-8.") from error
    return password
