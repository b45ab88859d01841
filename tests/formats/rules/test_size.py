import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules import read_rules

MANY = 20_000
OTHER_AIRLINE = """[[positioning]]
flight = "XY1"
origin = "CPH"
destination = "OSL"
departure = 2026-01-01T08:00:00Z
arrival = 2026-01-01T09:00:00Z
days = 400
"""
OUTSIZED = {
    "key": ("\n" + "a." * MANY + "a = 1", "line 2 has a key of over 16 parts"),
    "quoted key": ("\"a\" . 'b'." * MANY + "a = 1", "a key of over 16 parts"),
    "heading": ("[" + "a." * MANY + "a]", "a key of over 16 parts"),
    "inline key": ('x = { y = "#", ' + "a." * MANY + "a = 1 }", "a key of over 16 parts"),
    "key after long text": ('x = """\n"\n"""\n' + "a." * MANY + "a = 1", "line 4 has a key of over 16 parts"),
    "number": ("[rules]\nmax_legs = 0x" + "f" * MANY, "number of over 200 characters"),
    "text": ('extends = "' + "a" * MANY, "a text of over 10,000 characters"),
    "brackets": ("x = " + "[" * MANY, "nested too deeply"),
    "list": (f"[rules]\nmax_legs = {[1] * MANY}", "must be a whole number"),
    "co-terminals": (
        f"[[co_terminals]]\nminutes = 5\nairports = {[f'A{n}' for n in range(50)]}",
        "1,225 ground routes",
    ),
    "positioning": (OTHER_AIRLINE * 501, "200,400 flights"),
}


@pytest.mark.parametrize("kind", OUTSIZED)
def test_an_outsized_file_is_refused_in_one_short_message_that_names_it(tmp_path, kind):
    text, complaint = OUTSIZED[kind]
    (tmp_path / "odd.toml").write_text(text)
    with pytest.raises(CpopError, match=f"odd.toml: .*{complaint}") as refusal:
        read_rules(tmp_path / "odd.toml")
    assert len(str(refusal.value)) < 1000


def test_dots_and_long_words_in_comments_and_texts_are_no_keys(tmp_path):
    dots = "a." * 200
    (tmp_path / "rules.toml").write_text(f'# It\'s {dots}\n[rules]\nfleet = "\\"{dots}"  # {"-" * 300}\n')
    assert read_rules(tmp_path / "rules.toml").fleet == f'"{dots}'
