"""From a compiled program to a verdict, then to bounds, and only then to clauses.

It may load z3, so run it only in a child process. What it returns holds no class of a module that imports z3.
"""

import gc
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from xorc.errors import InputError, UnsatisfiableError
from xorc.programs.c import warnings
from xorc.programs.c.cases import MOST_VALUES, ObservedCase, observed_cases, upper_bound
from xorc.programs.c.entry import EntryPoint
from xorc.programs.c.execution import Execution, split_executions
from xorc.programs.c.findings import Finding
from xorc.programs.c.known_outputs import AllRead, KnownRoles, excuse_remark, has_two_values_at_most
from xorc.programs.c.lines import LineFinder
from xorc.programs.c.machine.core import MAX_FORGETFUL_STEPS, MAX_STEPS, MachineMode, TooLarge
from xorc.programs.c.machine.faults import CannotFollow
from xorc.programs.c.machine.trace import Line
from xorc.programs.c.machine.unknowns import SymbolicBytes, byte_of
from xorc.programs.c.observation import observation
from xorc.programs.c.pairs import PairSearch
from xorc.programs.c.query import LeakQuery
from xorc.programs.c.words.cones import Forgotten
from xorc.programs.c.words.slices import join
from xorc.programs.c.words.word import FALSE, SECRET, Word
from xorc.programs.program import Case, Position, Program
from xorc.records import replace

TRACE = "observed-trace"
"""The symbol of what the side channels show. No name in C is spelled like it."""

_MOST_SPLITS_OF_A_GATE = 1_024  # executions, one for each value of the known lengths; a gate counts none of them


class Analysis:
    """Answers one query. `tell` gets the program each time that more is known of it."""

    def __init__(self, entry: EntryPoint, query: LeakQuery, tell: Callable[[Program], None]) -> None:
        sys.setrecursionlimit(10 * MAX_STEPS)  # each call in C is a few in Python
        sys.set_int_max_str_digits(0)  # z3 takes and gives numbers as decimal text
        gc.set_threshold(100_000, 50, 100)  # words form no cycles, and there are millions
        self._entry, self._query, self._options, self._tell = entry, query, query.options, tell
        self._must_decide = query.is_gate or bool(query.known)
        self._found: dict[Line, Finding] = {}
        self._warnings, self._notes = dict.fromkeys(entry.warnings), dict.fromkeys(entry.notes)
        self._cases: tuple[Case, ...] = ()
        self._least, self._has_all_findings = 0, not query.options.channels
        self._running: Execution | None = None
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
            if not (self._query.is_gate and self._program.least > 1):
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
            if isinstance(each.value, SymbolicBytes)
            else each.value
            for name, each in execution.machine.unknowns.inputs.items()
            if not isinstance(each.value, SymbolicBytes) or each.value.size
        }
        self._cases = (
            Case(formula=formula_of(execution.machine.prover.assumed, inputs, outputs, self._entry.location.file)),
        )
        return self._program

    @property
    def position(self) -> Position:
        """How far the latest execution has got. Another thread may ask for it at any time."""
        location, steps, fixed = self._entry.location, 0, {}
        if running := self._running:
            location, steps, fixed = running.machine.frame.location, running.machine.steps, dict(running.fixed)
        return Position(location.function, location.file, location.line, steps, fixed)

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

    def _mode(self, may_forget: bool) -> MachineMode:
        """The mode that runs the source as it is written, with no side channel."""
        query = self._query
        reads_the_end = query.outputs or self._known_at_end or any(path.root == "return" for path in query.known)
        return MachineMode(
            may_forget=may_forget,
            known_at_end=self._known_at_end,
            honours_releases=query.honours_releases,
            lets_runs_stop=not reads_the_end,
            most_steps=MAX_FORGETFUL_STEPS if may_forget else MAX_STEPS,
        )

    def _decide_known_roles(self) -> None:
        roles, mode = KnownRoles(), replace(self._mode(may_forget=True), ignores_faults=True)
        with suppress(AllRead):
            for execution in self._runs(mode, roles.watch) if self._query.known else ():
                roles.add(execution)
        self._known_at_end = roles.outputs
        self._notes |= dict.fromkeys(roles.notes())

    def _measure(self, may_forget: bool) -> None:
        leaking: list[tuple[Execution, list[Word]]] = []
        has_ended = False
        for execution, traced in self._executions(may_forget, searches=True):
            has_ended |= execution.has_returned
            seen = [*execution.outputs.values(), *traced]
            if self._may_leak(execution, seen):
                leaking.append((execution, seen))
            elif (
                execution.has_returned and not self._least and execution.machine.prover.find(execution.end.guard.holds)
            ):
                self._least = 1
            self._warn_of_secrets(execution, seen if leaking and leaking[-1][0] is execution else [])
        if not (has_ended or leaking):
            raise self._no_run()
        if self._has_secret and not (self._has_used_a_secret or leaking):
            note = f"no run of '{self._entry.name}' computes with a secret; the flags may make it stop early"
            self._notes[f"{self._entry.location}: {note}"] = None
        if self._excused and not (self._query.is_gate and leaking):
            remark = excuse_remark(execution.known_outputs, list(self._excused), self._is_excuse_narrow)
            (self._notes if self._is_excuse_narrow else self._warnings)[remark] = None
        most = max((upper_bound(*each) for each in leaking), default=self._least)
        self._cases = (Case(min(self._least, most), most),)
        has_released = any(execution.machine.prover.has_released for execution, _ in leaking)
        if leaking and not (self._options.constant_time or has_released):
            self._report()
            share = max(MOST_VALUES // len(leaking), 1)
            self._count([case for execution, seen in leaking for case in observed_cases(execution, seen, share)])

    def _may_leak(self, execution: Execution, seen: Sequence[Word]) -> bool:
        """Whether the execution may leak. For a gate, or with --known, true means that a leak has been shown."""
        if not any(word.sources & SECRET for word in seen):
            return False
        if self._found or self._least > 1 or not self._must_decide:
            return True
        outputs = execution.output_sinks
        if outputs and PairSearch(execution.machine, [*execution.known_outputs.values()]).find(outputs, None):
            self._least = 2
            self._report()
        return self._least > 1

    def _count(self, found: list[ObservedCase]) -> None:
        """Makes a formula for each case that may be the worst, and whose bounds have not met."""
        self._cases = tuple(each.case for each in found)
        least = max([self._program.least, *(case.least for case in self._cases if not case.is_all_at_once)])
        self._report()
        cases = []
        for seen, allowed, case in found:
            if case.most is None or case.most > least:
                from xorc.programs.c.clauses import formula_of

                case = case._replace(formula=formula_of(allowed, {}, {TRACE: join(seen)}, self._entry.location.file))
            cases.append(case)
        self._cases = tuple(cases)

    def _executions(self, may_forget: bool, searches: bool) -> Iterator[tuple[Execution, list[Word]]]:
        """Each execution, with what its side channels show. After the last, the source is known to have no fault."""
        mode = replace(
            self._mode(may_forget), channels=self._options.channels, is_optimised=bool(self._entry.optimised)
        )
        failure, has_all_lines = None, True
        try:
            for execution in self._checked_runs(mode, self._query.is_gate):
                seen = observation(execution.machine, execution.end)
                if searches:
                    finder = self._finder(execution)
                    has_all_lines &= finder.finish(seen, self._must_decide)
                    if self._query.is_gate:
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

    def _runs(self, mode: MachineMode, start: Callable[[Execution], None]) -> Iterator[Execution]:
        """`start` gets each execution before it runs."""

        def begin(execution: Execution) -> None:
            self._running = execution
            start(execution)

        most = _MOST_SPLITS_OF_A_GATE if self._query.is_gate else MOST_VALUES
        return split_executions(self._entry, self._query, mode, most, begin)

    def _finder(self, execution: Execution) -> LineFinder:
        return LineFinder(execution, self._found, partial(self._report_on, execution))

    def _checked_runs(self, mode: MachineMode, looks_early: bool) -> Iterator[Execution]:
        """The executions that some run may finish, with their faults refuted."""

        def start(execution: Execution) -> None:
            self._keep_remarks(execution)
            if looks_early:
                self._finder(execution).watch()

        has_checked_assumptions = mode.is_optimised
        for execution in self._runs(mode, start):
            machine = execution.machine
            if self._query.is_gate or machine.has_forgotten:
                machine.faults.refute_easy()
            machine.faults.refute_all()
            if not mode.is_optimised:
                self._warnings |= dict.fromkeys(warnings.global_warnings(execution))
            if not has_checked_assumptions and machine.prover.assumed.sources & SECRET:
                has_checked_assumptions = True
                self._warnings |= dict.fromkeys(warnings.assumption_warnings(execution, self._query))
            self._keep_remarks(execution)
            if execution.has_returned or machine.has_stopped_runs:
                yield execution

    def _keep_excuses(self, execution: Execution, finder: LineFinder) -> None:
        if not (self._query.is_gate and self._found) and (places := dict.fromkeys(finder.excused())):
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
        uninitialised = dict.fromkeys(warnings.uninitialised_warnings(execution.machine, seen))
        self._warnings |= uninitialised
        secrets = [each.value for each in execution.machine.unknowns.inputs.values() if each.is_secret]
        self._has_used_a_secret |= any(isinstance(value, Word) or value.read for value in secrets)
        self._has_secret |= bool(secrets)
        if not (uninitialised or secrets):
            warning = (
                f"{self._entry.location}: '{self._entry.name}' has no secret: no parameter that is not set, and no "
                "call of a nondet function; a global is not secret"
            )
            self._warnings = {warning: None} | self._warnings
