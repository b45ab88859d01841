"""Rules files and presets, in TOML. Reading one never runs code."""

import contextlib
import difflib
import tomllib
from dataclasses import replace
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.files import atomic_write
from cpop_engine.formats.rules.data import rules_from_data
from cpop_engine.formats.rules.size import check_shape, shortened
from cpop_engine.formats.tables.decoding import decode
from cpop_engine.model.provenance import Provenance
from cpop_engine.model.rules import Rules
from cpop_engine.system.bundled import RESOURCES

PRESETS = RESOURCES / "presets"
MAX_BYTES = 20_000_000  # room for 100,000 rows of other airlines' flights, the only table that grows


def preset_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in PRESETS.glob("*.toml")))


def preset_title(name: str) -> str:
    """What a preset is, from the comment on its first line."""
    return _text_of(_preset_path(name)).partition("\n")[0].strip("# .")


def read_rules(source: str | Path) -> Rules:
    """The rules of a TOML file, or of the preset with this name."""
    text = _text_of(_located(source))
    try:
        rules = _parse(text)[0]
    except CpopError as error:
        raise CpopError(f"{source}: {shortened(str(error))}", error.field) from None
    return replace(rules, provenance=Provenance()) if _located(source).resolve().parent == PRESETS.resolve() else rules


def write_rules(rules: Rules, path: str | Path, *, like: str | Path | None = None) -> None:
    """Save rules, keeping the comments, layout and `extends` of the file or preset `like`, or else of the old file."""
    from cpop_engine.formats.rules.editing import edited  # tomlkit is slow to load, and only saving needs it

    text = ""
    with contextlib.suppress(CpopError):  # with no sound file to follow, the plain layout serves
        old = _text_of(_located(like) if like else Path(path)) if like or Path(path).is_file() else ""
        kept = edited(old, rules, _parse(old)[1])
        if _parse(kept)[0] == rules:
            text = kept
    with atomic_write(path) as file:
        file.write((text or edited("", rules, None)).encode())


def _located(source: str | Path) -> Path:
    path = Path(source)
    if path.is_file() or path.is_fifo() or path.suffix or len(path.parts) > 1:
        return path
    return _preset_path(str(source), "no file and no preset")


def _preset_path(name: str, missing: str = "no preset") -> Path:
    names = preset_names()
    if name.lower() in names:
        return PRESETS / f"{name.lower()}.toml"
    close = difflib.get_close_matches(name.lower(), names, 1)
    advice = f"Did you mean {close[0]}?" if close else f"The presets are: {', '.join(names)}."
    raise CpopError(f"There is {missing} called {name!r}. {advice}")


def _parse(text: str) -> tuple[Rules, Rules | None]:
    """A file's rules, and the preset that it extends, if any."""
    check_shape(text)
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        curly = ' Use straight quotes ("), not curly ones.' if set(text) & set("“”„‘’") else ""
        fence = " Delete the lines that begin with ```." if text.lstrip().startswith("```") else ""
        fault = "its brackets are nested too deeply" if isinstance(error, RecursionError) else error
        advice = f'Write lines such as bases = ["DAL"].{curly}{fence}'
        raise CpopError(f"this is not valid TOML: {fault}. {advice}") from None
    if not data:
        raise CpopError("the file holds no rules. Begin it with [rules], or use a preset.")
    holder = data["rules"] if "extends" not in data and isinstance(data.get("rules"), dict) else data
    parent = holder.pop("extends", None)
    base = None if parent is None else read_rules(_preset_path(str(parent)))
    rules = rules_from_data(data, base)
    stated = [key for section in ("rules", "regulation", "period") for key in data.get(section, ())]
    return replace(rules, provenance=Provenance().stating(*stated)), base


def _text_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise CpopError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    if len(raw) > MAX_BYTES:
        raise CpopError(f"{path} is over {MAX_BYTES // 1_000_000} MB, too large for a rules file. Check the path.")
    try:
        text = decode(raw, path.name)[0]
    except CpopError:
        raise CpopError(f"{path} is no text file. Save the rules as plain text, in UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").replace("\xa0", " ")
