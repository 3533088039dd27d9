"""Display dates as time spans."""

from muniment.kg.linking.dates.parsing import parse
from muniment.kg.linking.dates.periods import Span
from muniment.kg.linking.dates.time_spans import centuries, mentions, unread

__all__ = ["Span", "centuries", "mentions", "parse", "unread"]
