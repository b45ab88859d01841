"""Learned rules as a file that says, beside each rule, what the plan showed for it."""

import re
from collections.abc import Sequence
from pathlib import Path

import tomlkit
from tomlkit.items import Item

from cpop_engine.formats.files import atomic_write
from cpop_engine.formats.rules.complete import complete_text
from cpop_engine.learning.figures import counted
from cpop_engine.learning.learn import Learned
from cpop_engine.learning.proposal import Proposal

_NOT_IN_A_COMMENT = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def write_learned(learned: Learned, chosen: Sequence[Proposal], path: str | Path) -> None:
    """Save the rules with the chosen proposals. The file states every flat key."""
    source = f"{counted(len(learned.plan.pairings), 'pairing')} of {learned.problem.schedule.name}"
    heading = f"# Learned from {_plain(source)}. Delete or change what is not the airline's policy.\n"
    document = tomlkit.parse(heading + complete_text(learned.rules_with(chosen)))
    entries = {entry["name"]: entry for entry in document.get("contract", [])}
    for proposal in chosen:
        if proposal.rule:
            entries[proposal.rule.name].comment(_plain(proposal.evidence))
        for key, _ in proposal.settings:
            if isinstance(item := document.get("rules", {}).get(key), Item):
                item.comment(_plain(proposal.evidence))
    with atomic_write(path) as file:
        file.write(tomlkit.dumps(document).encode())


def _plain(text: str) -> str:
    return _NOT_IN_A_COMMENT.sub("?", text)
