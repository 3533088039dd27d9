"""The commands for accounts."""

from argparse import ArgumentParser

from muniment.api.cli.arguments.commands import Commands


def add(command: Commands) -> None:
    user = command.with_actions("user", "manage accounts", module="account_command")
    new = _named(user("add", "add a user; at a terminal, it asks for a password"))
    new.add_argument("--admin", action="store_true", help="who may do everything")
    new.add_argument("--moderator", action="store_true", help="who may change others' annotations")
    new.add_argument("--password-stdin", action="store_true", help="read one from standard input")
    user("list", "list the users", json=True)
    _named(user("password", "set a password, from the terminal or standard input"))
    _named(user("reset", "print a one-time token with which the user sets a password"))
    role = _named(user("role", "change a user's role"))
    role.add_argument("role", choices=("user", "moderator", "admin"))
    _named(user("export", "print all that is held about a user, as JSON"))
    _named(user("remove", "erase a user and all that they wrote"))

    token = command.with_actions("token", "manage API tokens", module="account_command")
    create = _named(token("create", "print a new token, for Authorization: Bearer"))
    create.add_argument("--label", metavar="TEXT", default="", help="what it is for")
    create.add_argument(
        "--days", type=float, metavar="N", help="how long it lasts (default: no end)"
    )
    _named(token("list", "list a user's tokens", json=True))
    revoke = _named(token("revoke", "make a token useless at once"))
    revoke.add_argument("id", metavar="ID", help="as `muniment token list` shows it")


def _named(sub: ArgumentParser) -> ArgumentParser:
    sub.add_argument("name", metavar="NAME", help="the user's name")
    return sub
