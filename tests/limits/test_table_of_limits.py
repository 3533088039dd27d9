"""docs/limits.md against the code. A fixed figure is written [5](../file.py "CONSTANT")."""

import ast
import re
from dataclasses import fields
from importlib import import_module
from pathlib import Path

from muniment.kg.settings import MB, Settings

ROOT = Path(__file__).parents[2]
ROWS = [line for line in (ROOT / "docs/limits.md").read_text().splitlines() if line[:2] == "| "]
LIMITS = "\n".join(row.split("|")[2] for row in ROWS)
FIXED = re.compile(r'\[([\d,]+) ?(kB|MB|)\]\(\.\./([\w/]+)\.py "([^"]+)"\)')
SETTING = re.compile(r"`(\w+)` = ([\d,]*\d)")
UNITS = {"": 1, "kB": 1024, "MB": MB}
LIMIT_NAME = re.compile(r"_?(MAX|MOST|LONGEST|DEEPEST)(_[A-Z_]+)?")
# These say how many faults a message lists.
NO_LIMITS = {"_MOST_FAULTS"}


def number(figure):
    return int(figure.replace(",", ""))


def test_each_fixed_figure_is_the_one_in_the_code():
    for figure, unit, module, name in FIXED.findall(LIMITS):
        if name.isidentifier():
            value = getattr(import_module(f"muniment.{module.replace('/', '.')}"), name)
            assert number(figure) * UNITS[unit] == value, f"{module}: {name}"
        else:  # the code has it in place, and the link quotes that place
            assert str(number(figure)) in re.findall(r"\d+", name)
            assert re.search(re.escape(name) + r"(?!\d)", (ROOT / f"{module}.py").read_text())


def test_each_setting_that_is_a_limit_is_there_with_its_default():
    given = {name: number(figure) for name, figure in SETTING.findall(LIMITS)}
    assert given == {name: getattr(Settings(), name) for name in given}
    limiting = re.compile(r"max_|_[mk]b$|timeout|_per_|attempts|page_size")
    assert {field.name for field in fields(Settings) if limiting.search(field.name)} <= set(given)


def test_no_figure_goes_unchecked():
    assert re.findall(r".*\b\d.*", SETTING.sub("", FIXED.sub("", LIMITS))) == []


def test_each_constant_that_a_refusal_names_is_there():
    listed = {(module, name) for *_, module, name in FIXED.findall(LIMITS)}
    named = set()
    for path in (path for top in ("api", "ingest", "kg") for path in (ROOT / top).rglob("*.py")):
        source = path.read_text()
        own = {
            name for name in re.findall(r"(?m)^(\w+) = \d", source) if LIMIT_NAME.fullmatch(name)
        }
        if own := own - NO_LIMITS:
            raises = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Raise))
            used = {getattr(node, "id", "") for each in raises for node in ast.walk(each)}
            named |= {(path.relative_to(ROOT).as_posix()[:-3], name) for name in own & used}
    assert named
    assert not named - listed, f"docs/limits.md needs a row for {named - listed}"
