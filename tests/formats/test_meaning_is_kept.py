import pytest

from muniment.ingest.repairs.rights import statements_in
from muniment.ingest.repairs.text import without_markup


@pytest.mark.parametrize(
    ("marked_up", "plain"),
    [
        ("10<sup>3</sup> m of H<sub>2</sub>O", "10³ m of H₂O"),
        ("XIX<sup>e</sup> siècle", "XIXe siècle"),
        ('See <a href="http://example.org/1">here</a>', "See here (http://example.org/1)"),
        ('<a href="http://example.org/">http://example.org</a>', "http://example.org"),
    ],
)
def test_taking_markup_out_keeps_what_it_meant(marked_up, plain):
    assert without_markup(marked_up) == plain


def test_a_licence_beside_a_reservation_is_not_taken_for_the_objects():
    link = "https://creativecommons.org/licenses/by/4.0/"
    assert statements_in(f"Licensed under {link}") == (link,)
    assert statements_in(f"All rights reserved. Cover image only: {link}") == ()


def test_a_ported_licence_is_known_by_its_name():
    assert statements_in("CC BY-SA 3.0 DE") == (
        "http://creativecommons.org/licenses/by-sa/3.0/de/",
    )
