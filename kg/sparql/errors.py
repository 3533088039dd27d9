"""The ways in which a query fails, for callers that tell them apart."""

from muniment.kg.errors import QueryError


class MalformedQuery(QueryError):
    """It is not SPARQL that the store can run."""


class QueryRefused(QueryError):
    """It is an update, or calls a service that is not allowed."""


class FormatUnavailable(QueryError):
    """Its answer cannot be written in the format that was asked for."""


class QueryTooLong(QueryError):
    """Its text is larger than `query_max_kb`."""

    @classmethod
    def beyond(cls, kilobytes: int) -> "QueryTooLong":
        return cls(
            f"The query is longer than {kilobytes} KB (the setting query_max_kb). "
            "Split it into shorter queries."
        )


class QueryTimedOut(QueryError):
    """It ran for longer than `query_timeout`."""


class QueryTooCostly(QueryError):
    """It went past `query_memory_mb` or `result_max_mb`."""


class ServiceFailed(QueryError):
    """A service that it was allowed to call gave no usable answer."""


class WorkersBusy(QueryError):
    """No worker came free in time. The same query may succeed later."""


class QueryStopped(QueryError):
    """The caller gave up, or the pool was closed."""


class QueryCrashed(QueryError):
    """The process that ran it ended."""
