"""Compile an SMT-LIB script to clauses with a symbol map."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from xorc.errors import InputError, Warn
from xorc.formula import Formula, Symbol
from xorc.formula.annotations import escape_word
from xorc.formula.names import printable
from xorc.programs.bitblast import ONLY, encode
from xorc.programs.smt.arrays import Arrays, all_cells
from xorc.programs.smt.definitions import define_arrays, derived_inputs
from xorc.programs.smt.extent import counted_cells
from xorc.programs.smt.request import Request, Signature, resolve, split_arrays
from xorc.programs.smt.script import parse_script
from xorc.programs.smt.terms import Graph, Node, below, is_table, is_word, width_of
from xorc.records import replace

Part = tuple[Signature, int | None]
"""A name, or one cell of an array."""


def blast(text: str, file: str, request: Request, warn: Warn) -> Formula:
    """Counts the script's own projection, or its inputs. With outputs, the caller is to project on them."""
    return _ScriptBlaster(text, file, request, warn).formula()


class _ScriptBlaster:
    """Chooses the parts that get variables of their own. A term that none of them needs is never blasted."""

    def __init__(self, text: str, file: str, request: Request, warn: Warn) -> None:
        self._file, self._request, self._warn = file, request, warn
        script, graph = parse_script(text, file, warn, request.ignore_weights), Graph()
        self._written, named = graph.parse(script, file)
        defined, assertions = define_arrays(self._written)
        self._arrays = Arrays(graph, defined, file)
        self._assertions = [self._arrays.rewrite(assertion) for assertion in assertions]
        entries = {
            name: _signature(name.text, name.is_declared and node not in defined, node) for name, node in named.items()
        }
        self._nodes = {entries[name]: node for name, node in named.items()}
        self._projection = [] if request.outputs else [entries[name] for name in script.projection]
        self._values: defaultdict[Signature, dict[int | None, Node]] = defaultdict(dict)

    def formula(self) -> Formula:
        counted = self._choose()
        parts = {(entry, cell): value for entry in self._nodes for cell, value in self._values[entry].items()}
        values = list(dict.fromkeys(parts.values()))
        assertions = [*(assertion.term for assertion in self._assertions), *self._arrays.lemmas()]
        formula, words = encode(assertions, [value.term for value in values], self._file)
        bits, split = dict(zip(values, words, strict=True)), split_arrays(list(self._nodes))
        symbols = [
            Symbol(entry.symbol(cell).name, bits[value]) for (entry, cell), value in parts.items() if entry not in split
        ]
        projection = sorted({bit for entry in counted for value in self._values[entry].values() for bit in bits[value]})
        formula = replace(formula, projection=tuple(projection), symbols=(*symbols, *self._left_out(split)))
        return replace(formula, passes=tuple(self._passes(parts)))

    def _choose(self) -> list[Signature]:
        """Give a value to each part that needs one, and return the names to count."""
        request, entries = self._request, list(self._nodes)
        inputs = [entry for entry in entries if entry.is_input]
        outputs = [part for name in request.outputs for part in resolve(name, entries, is_output=True)]
        for entry, cell in outputs:
            self._require(entry, cell)
        for name in request.public:
            for entry, cell in resolve(name, entries, is_output=False):
                self._add(entry, [cell])
        for name in (name for name in request.assumed if not name.lstrip("+").isdigit()):
            for entry, cell in resolve(name, entries, is_output=True):
                self._require(entry, cell)
        if not request.lean:
            used = set(below([*self._written, *(self._nodes[entry] for entry, _ in outputs)]))
            for entry in entries:
                if not outputs or self._nodes[entry] in used:
                    self._add(entry)
        counted = [] if outputs else self._projection or inputs
        self._count(counted)
        for entry in inputs:
            self._add(entry, [index.number for index in self._arrays.reads.get(self._nodes[entry], ())])
        return counted or inputs

    def _count(self, counted: list[Signature]) -> None:
        large = [entry for entry in counted if entry.is_input and self._is_large(entry)]
        if large:  # what definitions read counts too, whether or not they are blasted
            for entry, node in self._nodes.items():
                if entry.width:
                    self._arrays.rewrite(node)
                elif entry.index_width:
                    for at in all_cells(node) or ():
                        self._arrays.cell(node, at)
        for entry in counted:
            if entry in large:
                place = f"{self._file}: the array '{printable(entry.text)}'"
                self._add(entry, counted_cells(self._nodes[entry], self._arrays, self._assertions, place, self._warn))
            else:
                self._require(entry, None)

    def _require(self, entry: Signature, cell: int | None) -> None:
        name = printable(entry.text)
        if not entry.width and not entry.index_width:
            sort = " ".join(self._nodes[entry].term.sort().sexpr().split())
            raise InputError(f"{self._file}: '{name}' has the sort {sort}; {ONLY}")
        if cell is None and self._is_large(entry):
            raise InputError(
                f"{self._file}: the array '{name}' has 2^{entry.index_width} cells, too many to count; "
                f"name those that matter, as in --output '{name}[[0]]'"
            )
        self._add(entry, [cell])

    def _add(self, entry: Signature, cells: Iterable[int | None] = ()) -> None:
        """A word, a small array in full, or these cells of a large one."""
        node = self._nodes[entry]
        if entry.width:
            self._values[entry][None] = self._arrays.rewrite(node)
        elif entry.index_width:
            for at in all_cells(node) or sorted({cell for cell in cells if cell is not None}):
                self._values[entry][at] = self._arrays.cell(node, at)

    def _is_large(self, entry: Signature) -> bool:
        return entry.index_width is not None and all_cells(self._nodes[entry]) is None

    def _left_out(self, split: set[Signature]) -> Iterator[Symbol]:
        """CBMC's assignments that were not blasted, with unknown bits, lest a short name mean an earlier one."""
        kept: defaultdict[str, set[int | None]] = defaultdict(set)
        for entry, values in self._values.items():
            kept[entry.symbol().family].update(values)
        for entry, node in self._nodes.items():
            cells = kept[entry.symbol().family]
            if entry.width and cells and not self._values[entry]:
                yield entry.symbol()
            elif entry.index_width and entry not in split:
                for at in sorted(cell for cell in cells if cell is not None and cell not in self._values[entry]):
                    yield Symbol.unknown(entry.symbol(at).name, width_of(node.term.range()))

    def _passes(self, parts: dict[Part, Node]) -> Iterator[str]:
        yield "blast"
        inputs = {value: entry.symbol(cell).name for (entry, cell), value in parts.items() if entry.is_input}
        if derived := derived_inputs(self._assertions, {value: at for at, value in enumerate(inputs)}):
            yield " ".join(["derive", *(inputs[value] for value in derived)])
        if self._projection:
            yield " ".join(["project", *(f"output={escape_word(entry.text)}" for entry in self._projection)])


def _signature(text: str, is_input: bool, node: Node) -> Signature:
    sort = node.term.sort()
    return Signature(
        text, is_input, width_of(sort) if is_word(sort) else 0, sort.domain().size() if is_table(sort) else None
    )
