import re
from calendar import monthrange
from functools import cache

import edtf
from hypothesis import given
from hypothesis import strategies as st

from muniment.kg.linking.dates import centuries, parse
from muniment.kg.linking.dates.parsing import between
from muniment.kg.linking.dates.vocabulary import vocabulary
from support.fuzzing import texts_of, thorough

YEARS = "1900 1850 1904 2000 2100 9999 0001 0000 450 19-- 187- 00XX 10,000 99999999 MCM １９００"
NUMBERS = "1 2 12 13 21 29 31 05 0 50 1st 20th XIV II 29.2. -02-29 ٣ ² ½"
SIGNS = "- – / . .. , ? ~ % [ ] ( ) < > ; : & Y start= end="
ONE_WORD_OF_EACH_MEANING = {
    meaning: " ".join(phrase) for phrase, meaning in reversed(vocabulary().meanings.items())
}
texts = texts_of(
    YEARS.split(), NUMBERS.split(), SIGNS.split(), sorted(ONE_WORD_OF_EACH_MEANING.values())
)
read_edtf = cache(edtf.parse_edtf)


def check(span):
    # The checker takes years of five digits and more only outside intervals.
    for part in span.edtf.split("/") if "Y" in span.edtf else [span.edtf]:
        assert part == ".." or read_edtf(part)
    days = [tuple(map(int, re.split(r"(?<=\d)-", day))) for day in span[1:3] if day]
    assert days
    assert days == sorted(days)
    assert all(0 < day <= monthrange(2000 + year % 400, month)[1] for year, month, day in days)
    assert len(centuries(span.begin, span.end)) <= 21


@thorough
@given(texts, st.sampled_from(["", "de", "en-US"]))
def test_any_text_gives_nothing_or_valid_edtf_with_real_days_in_order(text, language):
    for span in filter(None, {parse(text, language), parse(text, language, strict=True)}):
        check(span)


@thorough
@given(texts, texts)
def test_any_two_limits_give_nothing_or_such_a_span(begin, end):
    if span := between(begin, end):
        check(span)
