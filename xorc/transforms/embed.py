"""Embed the models in an error-correcting code: φ'(z) = ∃y (φ(y) ∧ z = yG)."""

from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Literal

from xorc import gf2
from xorc.codes.linear import LinearCode
from xorc.errors import InputError
from xorc.formula import Distance, Formula, Xor
from xorc.formula.annotations import escape_word
from xorc.formula.value import MAX_VARIABLES
from xorc.records import replace

Form = Literal["auto", "generator", "check"]

MAX_XOR_LITERALS = 1 << 28
"""About as many as the largest file that xorc reads can hold."""


def embed(formula: Formula, code: LinearCode, form: Form = "auto") -> Formula:
    """The same count, with models at least the code's distance apart.

    The code is systematic, so the counted variables serve as its message positions and only the
    parity positions are new. Two models differ in some block, and there they are distinct codewords.
    """
    message = formula.counted
    variables = formula.variables + code.embedded_length(len(message)) - len(message)
    if variables > MAX_VARIABLES:
        raise InputError(f"{code.name} would need {variables} variables, past the limit of {MAX_VARIABLES}")
    parities = range(formula.variables + 1, variables + 1)
    form = shorter_form(code, len(message)) if form == "auto" else form
    if (literals := xor_literals(code, form, len(message))) > MAX_XOR_LITERALS:
        raise InputError(
            f"{code.name} in {form} form would need {literals} XOR literals, past the limit of {MAX_XOR_LITERALS}"
        )
    xors = tuple(_block_xors(code, form, message, parities))
    distance = Distance(code.distance, escape_word(code.name), code.basis == "assumed")
    if formula.distance and formula.distance.value > distance.value:
        distance = formula.distance  # the message positions alone are that far apart
    projection = None if formula.projection is None else (*message, *parities)
    embedded = replace(formula, variables=variables, xors=formula.xors + xors, projection=projection, distance=distance)
    return embedded.recorded(f"embed code={escape_word(code.name)} form={form}")


def shorter_form(code: LinearCode, message_bits: int) -> Form:
    forms: tuple[Form, ...] = ("generator", "check")
    return min(forms, key=lambda form: xor_literals(code, form, message_bits))


def xor_literals(code: LinearCode, form: Form, message_bits: int) -> int:
    """The total length of the XORs that embedding so many bits adds."""
    blocks, rest = divmod(message_bits, code.dimension)
    # The ones are counted and never listed: the generator of a long LDPC code has hundreds of millions.
    sizes = ((blocks, code.dimension), (min(rest, 1), rest))
    return sum(times * sum(map(int.bit_count, _shortened_rows(code, form, bits))) for times, bits in sizes if times)


def _shortened_rows(code: LinearCode, form: Form, bits: int) -> Iterator[int]:
    """The checks with all but `bits` message positions fixed to 0."""
    kept = (1 << code.length) - 1 ^ gf2.row_of(code.message_positions[bits:])
    return (row & kept for row in (code.generator_checks if form == "generator" else code.sparse_checks))


def _shortened(code: LinearCode, form: Form, bits: int) -> Iterator[list[int]]:
    """The same as lists, over message bits and then parity bits."""
    slot = {position: at for at, position in enumerate((*code.message_positions[:bits], *code.parity_positions))}
    return (sorted(map(slot.__getitem__, gf2.ones(row))) for row in _shortened_rows(code, form, bits))


def _block_xors(code: LinearCode, form: Form, message: Sequence[int], parities: range) -> Iterator[Xor]:
    k, r = code.dimension, len(code.parity_positions)
    blocks, rest = divmod(len(message), k)
    if blocks:  # there may be very many, so each check is written for all of them at once
        slots = [
            *(message[at : blocks * k : k] for at in range(k)),
            *(parities[at : blocks * r : r] for at in range(r)),
        ]
        columns = list(map(list, slots))
        for check in _shortened(code, form, k):
            yield from map(Xor, zip(*(columns[slot] for slot in check)), repeat(False))
    if rest:
        word = (*message[blocks * k :], *parities[blocks * r :])
        yield from (Xor(tuple(word[slot] for slot in check), False) for check in _shortened(code, form, rest))
