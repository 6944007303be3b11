"""Compile an SMT-LIB script to clauses with a symbol map."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from xorc.errors import InputError, Warn
from xorc.formula import Formula, Symbol
from xorc.formula.annotations import escape_word
from xorc.formula.names import printable
from xorc.programs.bitblast import ONLY, encode
from xorc.programs.smt.arrays import Arrays, all_cells
from xorc.programs.smt.definitions import define_arrays, derived_inputs
from xorc.programs.smt.extent import counted_cells
from xorc.programs.smt.request import Request, Shape, resolve, split_arrays
from xorc.programs.smt.script import parse_script
from xorc.programs.smt.terms import Graph, Node, below, is_table, is_word, width_of

Part = tuple[Shape, int | None]
"""A name, or one cell of an array."""


def blast(text: str, file: str, request: Request, warn: Warn) -> Formula:
    """Counts the script's own projection, or its inputs. With outputs, the caller is to project on them."""
    return _Compiler(text, file, request, warn).formula()


class _Compiler:
    """Chooses the parts that get variables of their own. A term that none of them needs is never blasted."""

    def __init__(self, text: str, file: str, request: Request, warn: Warn) -> None:
        self._file, self._request, self._warn = file, request, warn
        script, graph = parse_script(text, file, warn, request.ignore_weights), Graph()
        self._written, named = graph.parse(script, file)
        defined, assertions = define_arrays(self._written)
        self._arrays = Arrays(graph, defined, file)
        self._assertions = [self._arrays.rewrite(assertion) for assertion in assertions]
        shapes = {
            name: _shape(name.text, name.is_declared and node not in defined, node) for name, node in named.items()
        }
        self._nodes = {shapes[name]: node for name, node in named.items()}
        self._projection = [] if request.outputs else [shapes[name] for name in script.projection]
        self._values: defaultdict[Shape, dict[int | None, Node]] = defaultdict(dict)

    def formula(self) -> Formula:
        counted = self._choose()
        parts = {(shape, cell): value for shape in self._nodes for cell, value in self._values[shape].items()}
        values = list(dict.fromkeys(parts.values()))
        assertions = [*(assertion.term for assertion in self._assertions), *self._arrays.lemmas()]
        formula, words = encode(assertions, [value.term for value in values], self._file)
        bits, split = dict(zip(values, words, strict=True)), split_arrays(list(self._nodes))
        symbols = [
            Symbol(shape.symbol(cell).name, bits[value]) for (shape, cell), value in parts.items() if shape not in split
        ]
        projection = sorted({bit for shape in counted for value in self._values[shape].values() for bit in bits[value]})
        formula = replace(formula, projection=tuple(projection), symbols=(*symbols, *self._left_out(split)))
        return replace(formula, passes=tuple(self._passes(parts)))

    def _choose(self) -> list[Shape]:
        """Give a value to each part that needs one, and return the names to count."""
        request, shapes = self._request, list(self._nodes)
        inputs = [shape for shape in shapes if shape.is_input]
        outputs = [part for name in request.outputs for part in resolve(name, shapes, is_output=True)]
        for shape, cell in outputs:
            self._require(shape, cell)
        for name in request.public:
            for shape, cell in resolve(name, shapes, is_output=False):
                self._add(shape, [cell])
        if not request.lean:
            used = set(below([*self._written, *(self._nodes[shape] for shape, _ in outputs)]))
            for shape in shapes:
                if not outputs or self._nodes[shape] in used:
                    self._add(shape)
        counted = [] if outputs else self._projection or inputs
        self._count(counted)
        for shape in inputs:
            self._add(shape, [index.number for index in self._arrays.reads.get(self._nodes[shape], ())])
        return counted or inputs

    def _count(self, counted: list[Shape]) -> None:
        large = [shape for shape in counted if shape.is_input and self._is_large(shape)]
        if large:  # what definitions read counts too, whether or not they are blasted
            for shape, node in self._nodes.items():
                if shape.width:
                    self._arrays.rewrite(node)
                elif shape.index_width:
                    for at in all_cells(node) or ():
                        self._arrays.cell(node, at)
        for shape in counted:
            if shape in large:
                place = f"{self._file}: the array '{printable(shape.text)}'"
                self._add(shape, counted_cells(self._nodes[shape], self._arrays, self._assertions, place, self._warn))
            else:
                self._require(shape, None)

    def _require(self, shape: Shape, cell: int | None) -> None:
        name = printable(shape.text)
        if not shape.width and not shape.index_width:
            sort = " ".join(self._nodes[shape].term.sort().sexpr().split())
            raise InputError(f"{self._file}: '{name}' has the sort {sort}; {ONLY}")
        if cell is None and self._is_large(shape):
            raise InputError(
                f"{self._file}: the array '{name}' has 2^{shape.index_width} cells, too many to count; "
                f"name those that matter, as in --output '{name}[[0]]'"
            )
        self._add(shape, [cell])

    def _add(self, shape: Shape, cells: Iterable[int | None] = ()) -> None:
        """A word, a small array in full, or these cells of a large one."""
        node = self._nodes[shape]
        if shape.width:
            self._values[shape][None] = self._arrays.rewrite(node)
        elif shape.index_width:
            for at in all_cells(node) or sorted({cell for cell in cells if cell is not None}):
                self._values[shape][at] = self._arrays.cell(node, at)

    def _is_large(self, shape: Shape) -> bool:
        return shape.index_width is not None and all_cells(self._nodes[shape]) is None

    def _left_out(self, split: set[Shape]) -> Iterator[Symbol]:
        """CBMC's assignments that were not blasted, with unknown bits, lest a short name mean an earlier one."""
        kept: defaultdict[str, set[int | None]] = defaultdict(set)
        for shape, values in self._values.items():
            kept[shape.symbol().family].update(values)
        for shape, node in self._nodes.items():
            cells = kept[shape.symbol().family]
            if shape.width and cells and not self._values[shape]:
                yield shape.symbol()
            elif shape.index_width and shape not in split:
                for at in sorted(cell for cell in cells if cell is not None and cell not in self._values[shape]):
                    yield Symbol.unknown(shape.symbol(at).name, width_of(node.term.range()))

    def _passes(self, parts: dict[Part, Node]) -> Iterator[str]:
        yield "blast"
        inputs = {value: shape.symbol(cell).name for (shape, cell), value in parts.items() if shape.is_input}
        if derived := derived_inputs(self._assertions, {value: at for at, value in enumerate(inputs)}):
            yield " ".join(["derive", *(inputs[value] for value in derived)])
        if self._projection:
            yield " ".join(["project", *(f"output={escape_word(shape.text)}" for shape in self._projection)])


def _shape(text: str, is_input: bool, node: Node) -> Shape:
    sort = node.term.sort()
    return Shape(
        text, is_input, width_of(sort) if is_word(sort) else 0, sort.domain().size() if is_table(sort) else None
    )
