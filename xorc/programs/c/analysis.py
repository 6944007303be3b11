"""From a compiled program to a verdict, then to bounds, and only then to clauses.

It may load z3, so run it only in a child process. What it returns holds no class of a module that imports z3.
"""

import gc
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from xorc.errors import InputError, UnsatisfiableError
from xorc.programs.c import doubts
from xorc.programs.c.entry import Entry
from xorc.programs.c.execution import Execution
from xorc.programs.c.findings import Finding
from xorc.programs.c.known_outputs import AllRead, KnownRoles, excuse_remark, has_two_values_at_most
from xorc.programs.c.lines import LineFinder
from xorc.programs.c.machine.core import MAX_FORGETFUL_STEPS, MAX_STEPS, Machine, Mode, Steered, TooLarge
from xorc.programs.c.machine.faults import CannotFollow
from xorc.programs.c.machine.trace import Line
from xorc.programs.c.machine.unknowns import Unknown, byte_of
from xorc.programs.c.observation import observation
from xorc.programs.c.pairs import Pairs
from xorc.programs.c.request import Request
from xorc.programs.c.views import MOST_VALUES, View, ceiling, views
from xorc.programs.c.words.cones import Forgotten, own_sources
from xorc.programs.c.words.slices import join
from xorc.programs.c.words.word import FALSE, SECRET, Word
from xorc.programs.program import Case, Position, Program

TRACE = "observed-trace"
"""The symbol of what the side channels show. No name in C is spelled like it."""

_MOST_RUNS_OF_A_GATE = 1_024  # one for each value of the known lengths, which need no counting there


class Analysis:
    """`tell` gets the program each time that more is known of it."""

    def __init__(self, entry: Entry, request: Request, tell: Callable[[Program], None]) -> None:
        sys.setrecursionlimit(10 * MAX_STEPS)  # each call in C is a few in Python
        sys.set_int_max_str_digits(0)  # z3 takes and gives numbers as decimal text
        gc.set_threshold(100_000, 50, 100)  # words form no cycles, and there are millions
        self._entry, self._request, self._options, self._tell = entry, request, request.options, tell
        self._must_decide = request.is_gate or bool(request.known)
        self._found: dict[Line, Finding] = {}
        self._warnings, self._notes = dict.fromkeys(entry.warnings), dict.fromkeys(entry.notes)
        self._cases: tuple[Case, ...] = ()
        self._least, self._has_all_findings = 0, not request.options.channels
        self._machine: Machine | None = None
        self._fixed: dict[str, int] = {}
        self._known_at_end: frozenset[str] = frozenset()
        self._excused: dict[str, None] = {}
        self._is_excuse_narrow = True
        self._has_secret = self._has_used_a_secret = False

    def leak(self) -> Program:
        """Most values never reach a side channel, so at first only the latest operations are remembered."""
        self._decide_known_roles()
        try:
            try:
                self._measure(may_forget=self._must_decide or bool(self._options.channels))
            except Forgotten:
                self._measure(may_forget=False)
        except TooLarge:
            if not (self._request.is_gate and self._program.least > 1):
                raise
        except CannotFollow as error:
            if not (self._options.constant_time and self._found):
                raise
            self._notes[f"the search for more lines ended at {str(error).splitlines()[0]}"] = None
        return self._program

    def blast(self) -> Program:
        from xorc.programs.c.clauses import formula_of

        executions = list(self._executions(may_forget=False, searches=False))
        if not executions:
            raise self._no_run()
        ((execution, seen),) = executions
        outputs = execution.outputs | ({TRACE: join(seen or [FALSE])} if self._options.channels else {})
        self._warn_of_secrets(execution, list(outputs.values()))
        inputs = {
            name: join(
                [byte_of((each.given or {}).get(at, (each.value, at))).pointing({}) for at in range(each.value.size)]
            )
            if isinstance(each.value, Unknown)
            else each.value
            for name, each in execution.machine.unknowns.inputs.items()
            if not isinstance(each.value, Unknown) or each.value.size
        }
        self._cases = (
            Case(formula=formula_of(execution.machine.prover.assumed, inputs, outputs, self._entry.location.file)),
        )
        return self._program

    @property
    def position(self) -> Position:
        """Another thread may ask for it at any time."""
        machine = self._machine
        location, steps = (machine.frame.location, machine.steps) if machine else (self._entry.location, 0)
        return Position(location.function, location.file, location.line, steps, dict(self._fixed))

    @property
    def _program(self) -> Program:
        findings = tuple(self._found[line] for line in sorted(self._found))
        least, remarks = 2 if findings else self._least, (tuple(self._warnings), tuple(self._notes))
        return Program(self._cases, least, findings, *remarks, has_all_findings=self._has_all_findings)

    def _report(self) -> None:
        self._tell(self._program)

    def _report_on(self, execution: Execution) -> None:
        self._keep_remarks(execution)
        self._report()

    def _no_run(self) -> UnsatisfiableError:
        return UnsatisfiableError(f"{self._entry.location}: no run meets the program's assumptions and returns")

    def _mode(self, may_forget: bool) -> Mode:
        """For the source as it is written, with no side channel."""
        request = self._request
        reads_the_end = request.outputs or self._known_at_end or any(path.root == "return" for path in request.known)
        return Mode(
            may_forget=may_forget,
            known_at_end=self._known_at_end,
            honours_releases=request.honours_releases,
            lets_runs_stop=not reads_the_end,
            most_steps=MAX_FORGETFUL_STEPS if may_forget else MAX_STEPS,
        )

    def _decide_known_roles(self) -> None:
        roles, mode = KnownRoles(), replace(self._mode(may_forget=True), ignores_faults=True)
        with suppress(AllRead):
            for execution, _ in self._runs(mode, roles.watch) if self._request.known else ():
                roles.add(execution)
        self._known_at_end = roles.outputs
        self._notes |= dict.fromkeys(roles.notes())

    def _measure(self, may_forget: bool) -> None:
        leaking: list[tuple[Execution, list[Word]]] = []
        has_ended = False
        for execution, traced in self._executions(may_forget, searches=True):
            has_ended, seen = True, [*execution.outputs.values(), *traced]
            if self._may_leak(execution, seen):
                leaking.append((execution, seen))
            elif not self._least and execution.machine.prover.find(execution.end.guard.holds):
                self._least = 1
            self._warn_of_secrets(execution, seen if leaking and leaking[-1][0] is execution else [])
        if not has_ended:
            raise self._no_run()
        if self._has_secret and not (self._has_used_a_secret or leaking):
            note = f"no run of '{self._entry.name}' computes with a secret; the flags may make it stop early"
            self._notes[f"{self._entry.location}: {note}"] = None
        if self._excused and not (self._request.is_gate and leaking):
            remark = excuse_remark(execution.known_outputs, list(self._excused), self._is_excuse_narrow)
            (self._notes if self._is_excuse_narrow else self._warnings)[remark] = None
        most = max((ceiling(*each) for each in leaking), default=self._least)
        self._cases = (Case(min(self._least, most), most),)
        if leaking and not (
            self._options.constant_time or any(each.machine.prover.has_released for each, _ in leaking)
        ):
            self._report()
            self._count([view for each in leaking for view in views(*each, max(MOST_VALUES // len(leaking), 1))])

    def _may_leak(self, execution: Execution, seen: Sequence[Word]) -> bool:
        """Where the request must be decided, this is true only if something does leak, here or in an earlier case."""
        if not any(word.sources & SECRET for word in seen):
            return False
        if self._found or self._least > 1 or not self._must_decide:
            return True
        outputs = execution.output_choices
        if outputs and Pairs(execution.machine, [*execution.known_outputs.values()]).find(outputs, None):
            self._least = 2
            self._report()
        return self._least > 1

    def _count(self, found: list[View]) -> None:
        """Makes a formula for each case that may be the worst, and whose bounds have not met."""
        least = max([self._program.least, *(view.case.least for view in found if not view.case.is_all_at_once)])
        self._cases = tuple(view.case for view in found)
        self._report()
        cases = []
        for seen, allowed, case in found:
            if case.most is None or case.most > least:
                from xorc.programs.c.clauses import formula_of

                case = case._replace(formula=formula_of(allowed, {}, {TRACE: join(seen)}, self._entry.location.file))
            cases.append(case)
        self._cases = tuple(cases)

    def _executions(self, may_forget: bool, searches: bool) -> Iterator[tuple[Execution, list[Word]]]:
        """Each with what its side channels show. Once the last is taken, the source is known to have no fault."""
        mode = replace(
            self._mode(may_forget), channels=self._options.channels, is_optimised=bool(self._entry.optimised)
        )
        failure, has_all_lines = None, True
        try:
            for execution in self._checked_runs(mode, self._request.is_gate):
                seen = observation(execution.machine, execution.end)
                if searches:
                    finder = self._finder(execution)
                    has_all_lines &= finder.finish(seen, self._must_decide)
                    if self._request.is_gate:
                        finder.note_unseen()
                    self._keep_excuses(execution, finder)
                self._keep_remarks(execution)
                yield execution, seen
            self._has_all_findings = has_all_lines
            if self._found:
                self._report()
        except InputError as error:
            if not mode.is_optimised or isinstance(error, TooLarge):
                raise
            failure = error  # if the source has a fault, that is the one to show
        if mode.is_optimised:
            for _ in self._checked_runs(replace(mode, channels=(), is_optimised=False), False):
                pass
        if failure:
            raise failure

    def _runs(self, mode: Mode, start: Callable[[Execution], None]) -> Iterator[tuple[Execution, bool]]:
        """One execution, or one for each value of the known numbers that decide its path, and whether it ended.

        `start` gets each execution before it runs.
        """
        waiting: list[tuple[dict[str, int], int]] = [
            ({}, _MOST_RUNS_OF_A_GATE if self._request.is_gate else MOST_VALUES)
        ]
        while waiting:
            fixed, room = waiting.pop()
            execution = Execution(self._entry, self._request, mode, fixed)
            numbers = {name: number for name, number in execution.filling.numbers.items() if number.span.size <= room}
            execution.machine.steering = sum({own_sources(number.word) for number in numbers.values()})
            self._machine, self._fixed = execution.machine, fixed
            start(execution)
            try:
                has_ended = execution.run()
            except Steered as steered:
                name, (_, span) = next(item for item in numbers.items() if own_sources(item[1].word) & steered.sources)
                waiting += [(fixed | {name: value}, room // span.size) for value in range(span.high, span.low - 1, -1)]
                continue
            yield execution, has_ended

    def _finder(self, execution: Execution) -> LineFinder:
        return LineFinder(execution, self._found, partial(self._report_on, execution))

    def _checked_runs(self, mode: Mode, looks_early: bool) -> Iterator[Execution]:
        """The executions that end, with their faults refuted."""

        def start(execution: Execution) -> None:
            self._keep_remarks(execution)
            if looks_early:
                self._finder(execution).watch()

        has_doubted = mode.is_optimised
        for execution, has_ended in self._runs(mode, start):
            machine = execution.machine
            if self._request.is_gate or machine.has_forgotten:
                machine.faults.refute_easy()
            machine.faults.refute_all()
            if not mode.is_optimised:
                self._warnings |= dict.fromkeys(doubts.global_warnings(execution))
            if not has_doubted and machine.prover.assumed.sources & SECRET:
                has_doubted = True
                self._warnings |= dict.fromkeys(doubts.tie_warnings(execution, self._request))
            self._keep_remarks(execution)
            if has_ended:
                yield execution

    def _keep_excuses(self, execution: Execution, finder: LineFinder) -> None:
        if not (self._request.is_gate and self._found) and (places := dict.fromkeys(finder.excused())):
            self._excused |= places
            self._is_excuse_narrow = self._is_excuse_narrow and has_two_values_at_most(execution)

    def _keep_remarks(self, execution: Execution) -> None:
        machine = execution.machine
        self._warnings |= machine.remarks.warnings
        self._notes |= machine.remarks.notes
        if lines := list(machine.faults.unproved):
            more = f", and on {len(lines) - 1} more lines," * (len(lines) > 1)
            warning = (
                f"{lines[0]}: signed overflow here{more} was neither found nor ruled out, and is taken to wrap around"
            )
            self._warnings[f"{warning}, as with --wrap"] = None

    def _warn_of_secrets(self, execution: Execution, seen: Sequence[Word]) -> None:
        garbage = dict.fromkeys(doubts.garbage_warnings(execution.machine, seen))
        self._warnings |= garbage
        secrets = [each.value for each in execution.machine.unknowns.inputs.values() if each.is_secret]
        self._has_used_a_secret |= any(isinstance(value, Word) or value.read for value in secrets)
        self._has_secret |= bool(secrets)
        if not (garbage or secrets):
            warning = (
                f"{self._entry.location}: '{self._entry.name}' has no secret: no parameter that is not set, and no "
                "call of a nondet function; a global is not secret"
            )
            self._warnings = {warning: None} | self._warnings
