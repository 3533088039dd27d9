"""Display dates as time spans."""

from muniment.kg.linking.dates.parsing import parse
from muniment.kg.linking.dates.periods import LAST_YEAR, Span
from muniment.kg.linking.dates.time_spans import centuries, mentions, unread

__all__ = ["LAST_YEAR", "Span", "centuries", "mentions", "parse", "unread"]
