import ast
from pathlib import Path

import cpop_engine
import cpop_gui


def test_the_window_takes_each_public_name_from_the_public_api():
    by_other_ways = [
        f"{path.name}: {node.module}.{alias.name}"
        for path in Path(cpop_gui.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("cpop_engine.")
        for alias in node.names
        if alias.name in cpop_engine.__all__
    ]
    assert by_other_ways == []
