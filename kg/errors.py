"""Every error that Muniment raises on purpose.

A message names the place, the cause and the way out, and is shown to users as it is.
"""


class MunimentError(Exception):
    """The work could not be done."""


class UsageError(MunimentError):
    """An argument, a setting or a dataset's definition is wrong. Nothing was changed."""


class StorageError(MunimentError):
    """The data directory cannot be used."""


class SourceError(MunimentError):
    """A source could not be read to its end."""


class FormatError(MunimentError):
    """One document or record could not be understood."""


class NotFound(MunimentError):
    """There is no such thing, or none that the caller may know of."""


class Gone(MunimentError):
    """The thing was deleted."""


class NotSignedIn(MunimentError):
    """This needs an account, and the caller showed none, or a wrong one."""


class Forbidden(MunimentError):
    """The caller is known, and may not do this."""


class Conflict(MunimentError):
    """The change does not fit the thing's present state."""


class Outdated(MunimentError):
    """The change was made to a version that another has since replaced."""


class TooLarge(MunimentError):
    """The input is past a stated limit of size."""


class QueryError(MunimentError):
    """A SPARQL query is malformed, is not allowed, or went past a limit."""
