import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from muniment.api.http.web.annotating import outlines
from support.records import PICTURE, edm

NUMBERS_ONLY = re.compile(r"(?:[-+.\d eMLHVCSQTAZmlhvcsqtaz()]|matrix|translate|scale|rotate)*")


def shapes(inner):
    outline = outlines.of_svg(f"<svg>{inner}</svg>")
    return [tuple(shape) for shape in outline.shapes] if outline else []


@pytest.mark.parametrize(
    ("inner", "expected"),
    [
        ('<path d="M1,2l3-4.5.5.5z"/>', ("path", {"d": "M1 2l3 -4.5 0.5 0.5z"})),
        ('<path d="M0 0a5 5 0 015 5"/>', ("path", {"d": "M0 0a5 5 0 0 1 5 5"})),
        ('<svg:circle r="2px" fill="url(//x)"/>', ("circle", {"cx": "0", "cy": "0", "r": "2"})),
        (
            '<g transform="scale(2) url(x)"><polygon points="1,2 3,4" transform="rotate(9)"/></g>',
            ("polygon", {"points": "1 2 3 4", "transform": "scale(2) rotate(9)"}),
        ),
    ],
)
def test_a_shape_is_rebuilt_from_its_numbers(inner, expected):
    assert shapes(inner) == [expected]


@pytest.mark.parametrize(
    "inner",
    [
        '<path d="L1 2"/>',
        '<path d="M1 2 3"/>',
        '<rect width="-1" height="1"/>',
        '<rect width="1e999" height="1"/>',
        '<polygon points="1,2 3"/>',
        '<foreignObject><circle r="1"/></foreignObject>',
        '<a href="javascript:x"><circle r="1"/></a>',
        "<!-- a remark --><?and this?>&this;",
        '<circle r="&#xD800;"/>',
        '<circle r="1"/>' * 5000,
    ],
    ids=lambda inner: inner[:30],
)
def test_what_is_no_sound_shape_is_left_out(inner):
    assert shapes(inner) == []


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.text("Mlaz 019.,-e()<&'\"x٣\ud800", max_size=24))
def test_only_numbers_come_out(text):
    for _, attributes in shapes(f'<path d="M1 1{text}"/><circle r="1" transform="scale({text})"/>'):
        assert all(NUMBERS_ONLY.fullmatch(value) for value in attributes.values())


def test_real_clients_annotations_all_show(site, corpus, tmp_path):
    (tmp_path / "record.xml").write_text(edm().replace(PICTURE, PICTURE + "?real"), "utf-8")
    site.muniment.ingest(tmp_path / "record.xml", "annotated-by-clients")
    item, headers = f"{site.url}/item/annotated-by-clients/one", site.account("importer").headers
    shown = drawn = 0
    for path in sorted((corpus / "annotations/real").glob("*/*.json")):
        said = json.loads(path.read_text("utf-8"))
        if not isinstance(said, dict) or "target" not in said:
            continue
        first = said["target"][0] if isinstance(said["target"], list) else said["target"]
        selector = first.get("selector") if isinstance(first, dict) else None
        said["target"] = {"source": item, "selector": selector} if selector else item
        posted = site.client.post("/annotations/", json=said, headers=headers)
        if posted.status_code != 201:
            continue
        page = site.client.get(item + ".html").raise_for_status().text
        [article] = re.findall(r"<article class=\"note\".*?</article>", page, re.DOTALL)
        body = said.get("body") or said.get("bodyValue")
        if body and "@graph" not in body:
            assert "It has no text" not in article, path.name
        is_drawn = bool(re.search(r"<(path|polygon|rect) |xywh=", str(selector)))
        assert ('class="outline"' in article) == is_drawn, path.name
        shown, drawn = shown + 1, drawn + is_drawn
        site.client.delete(posted.json()["id"], headers=headers).raise_for_status()
    assert shown >= 30
    assert drawn >= 10
