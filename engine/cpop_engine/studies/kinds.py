"""The studies by name."""

from typing import Any

from cpop_engine.studies.compare import Compare
from cpop_engine.studies.delays import Delays
from cpop_engine.studies.front import Front
from cpop_engine.studies.patterns import Patterns
from cpop_engine.studies.study import Study
from cpop_engine.studies.sweep import Sweep

_STUDIES: tuple[type[Study[Any]], ...] = Compare, Front, Patterns, Sweep, Delays
KINDS = {study.kind: study for study in _STUDIES}
