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


class QueryError(MunimentError):
    """A SPARQL query is malformed, is not allowed, or went past a limit."""
