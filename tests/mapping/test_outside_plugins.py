import pytest

from support.cli import Cli

MODULE = """
from muniment.plugins import End, Format, Item, Literal, Modifier, RecordBuilder, Source

def cards(request):
    yield Item(b"CARD blue jug", "drawer", key="card-1")
    yield End(whole=True)

def read(document):
    record = RecordBuilder()
    record.text("dc:title", document.text.removeprefix("CARD"))
    yield record.finish()

def shout(options):
    ending = options.text("ending")
    def change(nodes):
        titles = nodes[0].texts("dc:title")
        nodes[0].set("dc:title", [Literal(title.upper() + ending) for title in titles])
    return change

SOURCE = Source(1, lambda request: request.location.startswith("cards://"), cards)
FORMAT = Format("index cards", 1, lambda document: document.item.data.startswith(b"CARD"), read)
SHOUT = Modifier(("ending",), shout)
"""
POINTS = """[muniment.sources]
cards = cards:SOURCE
[muniment.formats]
cards = cards:FORMAT
broken = cards:MISSING
[muniment.modifiers]
shout = cards:SHOUT
whisper = cards:read
"""


@pytest.fixture
def extended(desk, settings):
    (desk.folder / "cards-1.0.dist-info").mkdir()
    desk.write("cards-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: cards\nVersion: 1.0\n")
    desk.write("cards-1.0.dist-info/entry_points.txt", POINTS)
    desk.write("cards.py", MODULE)
    return Cli(settings.data, PYTHONPATH=str(desk.folder))


def test_a_package_adds_a_source_a_format_and_a_modifier_beside_a_broken_one(desk, extended):
    mapping = desk.write("m.toml", '[[modify]]\naction = "shout"\nending = "!"')
    done = extended.run("convert", "cards://drawer", "--mapping", mapping)
    assert '"BLUE JUG!"' in done.stdout
    assert "plug-in broken" in done.stderr
    assert "uninstall the package cards" in done.stderr


def test_a_mapping_that_needs_a_broken_modifier_says_why(desk, extended):
    mapping = desk.write("m.toml", '[[modify]]\naction = "whisper"')
    done = extended.run("convert", "cards://drawer", "--mapping", mapping, expect=2)
    assert "modify.action: The plug-in whisper" in done.stderr
