from hypothesis import given
from hypothesis import strategies as st

from muniment.kg.linking import agents
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import AGENT, Authority

PIECES = (
    ", |(|)|[|]| |.|-|?|; |&|de |Sir |Jr.|II|Duke of |after |b. |1850|12| B.C.|th cent|"
    "Ян|Jan |Mrs|葛"
)
texts = st.lists(st.sampled_from(PIECES.split("|")) | st.text(max_size=2), max_size=9).map("".join)


def test_any_text_gives_a_labelled_mention_or_none(tmp_path):
    index = AuthorityIndex(tmp_path / "index")
    facts = {"birth": ["1850"]}
    index.add(
        [Authority("http://example.org/1", AGENT, {"": "Jan de Jan"}, facts=facts)], agents.keys
    )

    @given(texts, texts)
    def check(text, birth):
        assert all(agents.keys(Authority("http://example.org/2", AGENT, {"": text}, facts=facts)))
        if mention := agents.identify(text, "", birth, "", index):
            assert mention.identity
            assert all(label.text.strip() for label in mention.labels)

    check()
    index.close()
