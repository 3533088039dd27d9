"""What the routes of accounts take and give."""

from datetime import datetime
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from muniment.kg.access import credentials, passwords, users

_NewPassword = Annotated[
    str, Field(min_length=passwords.MIN_LENGTH, max_length=passwords.MAX_LENGTH)
]
_Text = Annotated[str, Field(max_length=passwords.MAX_LENGTH)]


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class SignIn(_Request):
    name: _Text
    password: _Text


class NewUser(_Request):
    # users.check_name refuses a wrong one in plainer words than a pattern would.
    name: _Text = Field(json_schema_extra={"pattern": users.NAME_PATTERN})
    password: _NewPassword | None = Field(None, description="Only administrators may leave it out")
    admin: bool = False
    moderator: bool = False


class Roles(_Request):
    admin: bool | None = None
    moderator: bool | None = None


class PasswordChange(_Request):
    current_password: _Text = Field("", description="Needed if the account has one")
    password: _NewPassword


class PasswordReset(_Request):
    token: _Text
    password: _NewPassword


class NewToken(_Request):
    label: str = Field("", max_length=credentials.MAX_LABEL)
    days: float | None = Field(None, gt=0, le=credentials.MAX_DAYS, description="Default: no end")


class Account(BaseModel):
    name: str
    iri: str
    admin: bool
    moderator: bool
    has_password: bool
    created: datetime


class Accounts(BaseModel):
    items: list[Account]
    next: str | None


class Session(BaseModel):
    user: Account
    csrf_token: str


class Token(BaseModel):
    id: str
    label: str
    created: datetime
    expires: datetime | None


class Tokens(BaseModel):
    items: list[Token]


class IssuedToken(Token):
    token: str = Field(description="Shown only this once")


class Grant(BaseModel):
    kind: str
    id: str
    level: str


class PersonalData(BaseModel):
    """Other keys hold what the user wrote, by subject."""

    model_config = ConfigDict(extra="allow")

    account: Account
    tokens: list[Token]
    sessions: list[Token]
    grants: list[Grant]
