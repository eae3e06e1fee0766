"""Rules of the layout that the import contracts cannot state."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

from cfr_dash.analysis.methods.table import METHODS
from cfr_dash.web.charts.styles import LOOKS

SOURCE = Path(__file__).parents[1] / "cfr_dash"


def test_no_import_circle_runs_through_a_folders_own_module():
    graph = grimp.build_graph("cfr_dash", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(list(SOURCE.rglob("*.py")))


def test_no_code_tests_for_a_method_by_its_name():
    found = [
        f"{path.name}:{node.lineno}"
        for path in SOURCE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Compare | ast.MatchValue)
        for side in ast.iter_child_nodes(node)
        for one in getattr(side, "elts", [side])
        if isinstance(one, ast.Constant) and one.value in METHODS
    ]
    assert found == []


def test_every_method_has_a_look():
    assert LOOKS.keys() == METHODS.keys()
