"""What keeps the package easy to take over."""

import ast
import graphlib
from collections import Counter

import grimp
from mypy import api

from shell import ROOT


def test_no_circle_of_imports_even_for_types():
    graph = grimp.build_graph("xorc", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports) > 100


def test_no_class_name_is_used_twice():
    nodes = (node for path in (ROOT / "xorc").rglob("*.py") for node in ast.walk(ast.parse(path.read_text())))
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, uses in names.items() if uses > 1] == []


WRITES = [
    "self.view.price = 0.0",
    "self.view.facts.add('divided')",
    "self.view.decomposition.factor = 2",
    "self.view.decomposition.components.clear()",
    "self.estimation.has_model = True",
    "self.estimation.offers.clear()",
    "self.estimation.costs.invested += 1",
    "self.estimation.sequence.seen = 2",
    "self.estimation.sequence.cap_at(1.0)",
    "self.view.bets.take_batch(1)",
]


def test_mypy_refuses_a_method_that_writes_shared_state(tmp_path, monkeypatch):
    head = ["from xorc.portfolio.method import Method", "class Writer(Method):", "    def write(self) -> None:"]
    body = [*WRITES, "print(self.view.price, self.estimation.sequence.seen, self.view.bets.open_estimate())"]
    (tmp_path / "writer.py").write_text("\n".join([*head, *(f"        {line}" for line in body)]))
    monkeypatch.chdir(ROOT)
    report, _, _ = api.run([str(tmp_path / "writer.py")])
    refused = {int(line.split(":")[1]) for line in report.splitlines() if "writer.py" in line and ": error" in line}
    assert refused == set(range(len(head) + 1, len(head) + 1 + len(WRITES)))
