"""Every block of every page is run, or else parsed for the reason that `NOT_RUN` gives."""

import re
import shlex

import pytest

from cpop_engine.formats.rules import read_rules
from cpop_engine.model.rules import Rules
from tests.docs.command_lines import commands, flags_in, flags_of, parse, script_flags, split, why_not_run
from tests.docs.pages import ROOT, Block, every_page

SHOWN = "", "text", "csv", "diff"  # test_contributing.py applies the diffs
PROGRAM = re.compile(r"(cpop|cpop-gui|python3?|pip|dask|xvfb-run|\./cpop\.sh)( |$)")


def lines_of(block):
    if block.language == "bat":
        return [line.split() for line in block.text.splitlines() if line.strip()]
    lines = block.text.replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def shortened(words):
    """A few generations end the run. A short time limit could end it with no plan on a busy machine."""
    changes = {"--generations": "5", "--time": "600", "--seeds": "2", "--workers": "1"}
    taken = flags_of(split(words)[0])
    return [*words, *(word for flag, value in changes.items() if flag in taken for word in (flag, value))]


def follow(block, desk, cpop, names):
    """Do what a reader would with a block. `names` are those of the page's Python so far."""
    if block.file:
        (desk / block.file).write_text(block.text, encoding="utf-8")
    if block.language in ("sh", "bat"):
        for words in lines_of(block):
            parse(words)
            if not why_not_run(words):
                cpop(*shortened(words)[1:])
    elif block.language == "python":
        if ".plot(" in block.text:
            pytest.importorskip("matplotlib").use("agg")
        exec(block.text, names)
    elif block.language == "toml":
        (desk / "example.toml").write_text(block.text, encoding="utf-8")
        assert read_rules("example.toml") != Rules()
    else:
        assert block.language in SHOWN, f"nothing tests a block of {block.language}"
        assert not any(map(PROGRAM.match, block.text.splitlines())), f"mark this block as sh:\n{block.text}"


@every_page
def test_a_reader_can_follow_the_page_from_top_to_bottom(page, desk, cpop):
    names = {}
    for block in page.blocks:
        follow(block, desk, cpop, names)


@every_page
def test_the_commands_and_flags_in_the_text_exist(page):
    scripts = script_flags(*(ROOT / "benchmarks").glob("*.py")) if "benchmarks/" in page.text else set()
    known = scripts.union({"--help"}, *map(flags_of, commands().values()))
    for span in page.spans:
        words = span.split()
        assert flags_in(words) <= known, span
        if words[0] == "cpop":  # in a sentence, a command may lack its arguments
            assert flags_in(words) <= flags_of(split(words)[0]) | {"--help"}, span
        elif PROGRAM.match(span) and words[1:] and "[" not in span:
            parse(words)


@pytest.mark.parametrize(
    ("language", "text", "words"),
    [
        ("sh", "cpop solve nowhere.csv", "does not exist"),
        ("sh", "cpop study compare a.csv --scheduler HOST --sedes 3", "No such option"),
        ("sh", "cpop slove a.csv", "no such command"),
        ("sh", "python benchmarks/growth.py --no-such-flag", "no-such-flag"),
        ("python", "from cpop_engine import nothing", "cannot import"),
        ("toml", "[rules]\nmax_dutty = 600", "unknown key"),
        ("", "cpop solve a.csv", "mark this block"),
    ],
)
def test_a_wrong_example_is_noticed(desk, cpop, language, text, words):
    with pytest.raises(Exception, match=words):
        follow(Block(language, "", text), desk, cpop, {})
