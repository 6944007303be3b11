"""Turn a code's SPEC into the code."""

import re

from xorc.codes import bch
from xorc.codes.alist import read_alist
from xorc.codes.bounds import prove_distance
from xorc.codes.classic import golay_code, hamming_code, parity_code
from xorc.codes.linear import LinearCode
from xorc.codes.tanner import tanner_code
from xorc.codes.triangle import triangular
from xorc.errors import InputError

SPECS = {
    "parity": "[k+1, k, 2], proved: every word has even weight",
    "hamming": "[k+r, k, 3] with the least r that fits, proved: the columns of H are distinct",
    "golay": "[23, 12, 7], proved: by listing its 4096 words",
    "ldpc155": "[155, 64, 20], published: Tanner, Sridhara and Fuja",
    "bch:N,T": "length N = 2^q - 1 up to 1023, distance 2T + 1 or more, proved: the BCH bound",
    "bch:t=T": "the shortest such code that holds the counted variables",
    "alist:FILE": "any parity-check matrix, proved: by girth and search, unless you assert a distance",
    "auto": "for embed: the code that pays best, or none",
}
CANDIDATES = ("parity", "hamming", "golay", "ldpc155", "bch:t=2", "bch:t=3", "bch:t=5", "bch:t=10")
"""What `plan` ranks and `auto` chooses from."""


def find_code(spec: str, message_bits: int, distance: int | None = None) -> LinearCode:
    """`distance` is the user's own claim about an alist code."""
    message_bits = max(message_bits, 1)
    if spec.startswith("alist:"):
        return _alist_code(spec, distance)
    if distance is not None:
        raise InputError("a distance can be asserted only for an alist code; the others carry their own")
    if match := re.fullmatch(r"bch:([0-9]{1,9}), ?([0-9]{1,9})", spec):
        return bch.bch_code(bch.by_errors(int(match[1]), int(match[2])))
    if match := re.fullmatch(r"bch:t=([0-9]{1,9})", spec):
        return bch.bch_code(bch.shortest_fit(int(match[1]), message_bits))
    match spec:
        case "parity":
            return parity_code(message_bits)
        case "hamming":
            return hamming_code(message_bits)
        case "golay":
            return golay_code()
        case "ldpc155":
            return tanner_code()
    raise InputError(f"{spec!r} names no code; choose from {', '.join(SPECS)}")


def _alist_code(spec: str, claimed: int | None) -> LinearCode:
    path = spec.removeprefix("alist:")
    matrix = triangular(read_alist(path))
    code = LinearCode(spec, matrix.columns, matrix.rows, 1, "proved", "")
    if code.dimension == 0:
        raise InputError(f"{path}: the checks leave no message bits; is the matrix transposed?")
    proof = prove_distance(code)
    if claimed is None or claimed <= proof.distance:
        return code.with_distance(proof.distance, "proved", proof.reason)
    lightest = proof.distance if proof.is_exact else code.lightest_generator_row()
    if lightest < claimed:
        raise InputError(f"{path}: distance {claimed} is false: the code has a word of weight {lightest}")
    return code.with_distance(claimed, "assumed", f"your claim; {proof.distance} is proved")
