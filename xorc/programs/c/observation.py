"""Bits that are equal for two runs exactly when the attacker sees the same sequence in both."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest

from xorc.programs.c.lookalikes import lookalike_stretches
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.state import SymbolicState
from xorc.programs.c.machine.trace import TraceEvent
from xorc.programs.c.words.logic import choose
from xorc.programs.c.words.slices import resize, varying_bits
from xorc.programs.c.words.word import Word, constant


def observation(machine: Machine, end: SymbolicState) -> list[Word]:
    """The words that tell apart runs with equal known inputs. None is constant, or a repeat of another."""
    trace = machine.trace
    words: list[Word] = []
    if trace.sees_branches:
        # The sequence of outcomes fixes the path, and so which of the unrolled sinks were reached.
        words += [_if_reached(sink.reached, sink.outcome) for sink in trace.sinks]
    elif trace.sinks:
        done = 0
        for stretch in lookalike_stretches(trace.events, end.last):
            words += _by_event(trace.events[done : stretch.start])
            words += _by_position(machine, trace.events[stretch.start : stretch.stop])
            done = stretch.stop
        words += _by_event(trace.events[done:])
    return list({bits.key: bits for word in words if (bits := varying_bits(word))}.values())


def _if_reached(reached: Word, word: Word) -> Word:
    bits = varying_bits(word) or constant(1, 0)
    return choose(reached, bits, constant(bits.width, 0))


def _by_event(events: Iterable[TraceEvent]) -> Iterator[Word]:
    """For each event, whether it happens and what is seen of it."""
    for reached, seen, _ in events:
        yield from (reached, _if_reached(reached, seen))


def _by_position(machine: Machine, events: Sequence[TraceEvent]) -> list[Word]:
    """What a run shows, the latest first, and then zeros: each event that happens pushes one word on."""
    width = max(event.seen.unsigned.high for event in events).bit_length()
    nothing = constant(width, 0)
    shown: list[Word] = []
    for _, group in groupby(events, lambda event: event.reached.key):
        together = list(group)
        pushed = [resize(event.seen, width) for event in reversed(together)] + shown
        machine.spend(len(pushed))
        shown = [choose(together[0].reached, new, old) for new, old in zip_longest(pushed, shown, fillvalue=nothing)]
    return shown
