"""Name each line on which a side channel depends on the secret."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress

from xorc.programs.c.execution import Execution
from xorc.programs.c.findings import CallSite, Finding, Inputs
from xorc.programs.c.machine.externals import ASSUME
from xorc.programs.c.machine.prover import TooHard
from xorc.programs.c.machine.trace import Line, Sink
from xorc.programs.c.machine.unknowns import SymbolicBytes
from xorc.programs.c.pairs import PairSearch, RunPair
from xorc.programs.c.words.cones import Forgotten
from xorc.programs.c.words.word import Word

_EARLY_CONFLICTS = 1_000
_LINE_CONFLICTS = 30_000
_UNSEEN = {
    "branch": "this select depends on the secret, which --allow-select lets pass; see that it compiles to no jump",
    "address": "this address depends on the secret, but stays in one cache line; --line-bytes 1 would fail it",
}


class LineFinder:
    """Adds the findings of one execution to `found`, and calls `tell` after each."""

    def __init__(self, execution: Execution, found: dict[Line, Finding], tell: Callable[[], None]) -> None:
        self._execution, self._machine, self._found, self._tell = execution, execution.machine, found, tell
        self._tries: Counter[Line] = Counter()
        self._watched = 0

    def watch(self) -> None:
        """Looks at each sink as it is reached, since a program that leaks may take far longer to run to its end.

        A program with assumptions is not watched: a later one may rule the two runs out.
        """
        if self._machine.program.missing.isdisjoint(ASSUME):
            self._machine.trace.on_sink = self._look_early

    def finish(self, seen: Sequence[Word], must_decide: bool) -> bool:
        """Whether every line was decided. If it `must_decide`, it goes on until it has a finding or knows of none."""
        trace = self._machine.trace
        pairs = PairSearch(
            self._machine, [*self._execution.known_outputs.values()], None if trace.sees_branches else seen
        )
        lines = _by_line(trace.sinks if seen else ())
        for line, sinks in lines.items():
            if line not in self._found:
                self._add(sinks, pairs.among_samples(sinks), seen)
        hard = []
        for line in [line for line in lines if line not in self._found]:
            try:
                self._add(lines[line], pairs.find(lines[line], _LINE_CONFLICTS), seen)
            except TooHard:
                hard.append(line)
                file, number, kind = line
                self._machine.remarks.note(f"{file}:{number}: this {kind} may depend on the secret; it is hard to tell")
                self._tell()
        while hard and must_decide and not self._found:
            sinks = lines[hard.pop(0)]
            self._add(sinks, pairs.find(sinks, None), seen)
        return not hard

    def note_unseen(self) -> None:
        """Notes each line that stricter options would fail."""
        pairs = PairSearch(self._machine, [*self._execution.known_outputs.values()])
        for line, sinks in self._machine.trace.unseen.items():
            with suppress(TooHard, Forgotten):
                if line not in self._found and pairs.find(sinks, _EARLY_CONFLICTS):
                    self._machine.remarks.note(f"{sinks[0].location}: {_UNSEEN[sinks[0].kind]}")

    def excused(self) -> Iterator[str]:
        """The places that are no findings only because of the known outputs. For the outputs, that is the entry."""
        execution, pairs = self._execution, PairSearch(self._machine)
        sinks = [*self._machine.trace.sinks, *execution.output_sinks] if execution.known_outputs else []
        for line, ours in _by_line(sinks).items():
            with suppress(TooHard, Forgotten):  # a line that is too hard to decide may be excused
                if line in self._found or not pairs.find(ours, _EARLY_CONFLICTS):
                    continue
            yield str(ours[0].location)

    def _look_early(self, _: Sink) -> None:
        machine, trace = self._machine, self._machine.trace
        if machine.faults.witness or self._execution.known_at_end:
            return
        # Without branches in sight, a difference is sure to show only while all runs are still in step.
        if trace.needs_fixed_events:
            return
        for sink in trace.sinks[self._watched :]:
            if (line := sink.line) not in self._found:
                self._tries[line] += 1
                pairs = PairSearch(machine)
                with suppress(TooHard):
                    is_due = self._tries[line].bit_count() == 1
                    pair = pairs.find([sink], _EARLY_CONFLICTS) if is_due else pairs.among_samples([sink])
                    self._add([sink], pair, [])
        self._watched = len(trace.sinks)

    def _add(self, sinks: Sequence[Sink], pair: RunPair | None, seen: Sequence[Word]) -> None:
        if pair:
            unknowns = self._machine.unknowns
            uninitialised = unknowns.uninitialised_in([*seen, *(word for sink in sinks for word in sink[:2])])
            first, second = (unknowns.shown(run, uninitialised) for run in (pair.first, pair.second))
            sink, is_select = pair.sink, all(sink.is_select for sink in sinks)
            finding = self._found[sink.line] = Finding(*sink.line, (first, second))
            finding.calls, finding.is_select = tuple(reversed(list(_calls(sink)))), is_select
            self._note_a_free_length(first, second)
            if self._machine.mode.is_optimised and is_select:
                what = "the optimiser made a select here, which may become a conditional move or a jump"
                self._machine.remarks.note(f"{sink.location}: {what}")
            self._tell()

    def _note_a_free_length(self, first: Inputs, second: Inputs) -> None:
        """A number beside a buffer is likely to be its length, which the user forgot to make public."""
        inputs = self._machine.unknowns.inputs
        if any(isinstance(each.value, SymbolicBytes) for each in inputs.values()):
            match [name for name in first if first[name] != second.get(name)]:
                case [name] if name in inputs and not inputs[name].function and isinstance(first[name], int):
                    advice = f"if it is public, give --known {name} or --set {name}=VALUE"
                    self._machine.remarks.note(f"two inputs that look different differ only in '{name}'; {advice}")


def _by_line(sinks: Iterable[Sink]) -> dict[Line, list[Sink]]:
    lines: dict[Line, list[Sink]] = {}
    for sink in sinks:
        lines.setdefault(sink.line, []).append(sink)
    return lines


def _calls(sink: Sink) -> Iterator[CallSite]:
    """The innermost first, with those that the optimiser has inlined."""
    callee, outer = sink.location, list(sink.callers)
    while site := callee.inlined_at or (outer.pop() if outer else None):
        yield CallSite(site.file, site.line, callee.function)
        callee = site
