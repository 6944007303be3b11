import gzip
from random import Random

import pytest
from formats_in.agreement import assert_reads_as, assignments, in_batches, true_names

import xorc

from shell import SAMPLES, here, output

ADDER = SAMPLES / "models/adder.aig"


def packed(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)


def random_circuit(random, is_binary):
    inputs, ands = random.randint(0, 5), random.choice([0, 3, 8, 80])
    last = inputs + ands
    gates = {v: sorted(random.choices(range(2 * v), k=2), reverse=True) for v in range(inputs + 1, last + 1)}
    counts = {"o": random.randint(0, 3), "b": random.randint(0, 1), "c": random.randint(0, 1)}
    roots = {f"{kind}{at}": random.randrange(2 * last + 2) for kind, count in counts.items() for at in range(count)}
    signals = {f"i{at}": 2 * at + 2 for at in range(inputs)} | roots
    names = dict(zip(random.sample(list(signals), len(signals)), ["a  b", "64", "top::x", "bus[0]", "c"]))
    rows = []
    for row in assignments(range(1, inputs + 1)):
        row[0] = False
        for variable, operands in gates.items():
            row[variable] = all(row[each >> 1] != each & 1 for each in operands)
        values = {key: row[literal >> 1] != literal & 1 for key, literal in signals.items()}
        if values.pop("c0", True):
            rows.append({names.get(key, key): value for key, value in values.items()})
    sizes = [last + 3 * (not is_binary), inputs, 0, counts["o"], ands]
    sizes += [counts["b"], counts["c"]] if counts["b"] or counts["c"] else []
    header = " ".join(map(str, ["aig" if is_binary else "aag", *sizes]))
    tail = "".join(f"{key} {name}\n" for key, name in names.items()) + random.choice(["", "c\ni0 a remark\n"])
    if is_binary:
        body = b"".join(packed(2 * v - left) + packed(left - right) for v, (left, right) in gates.items())
        return "\n".join([header, *map(str, roots.values()), ""]).encode() + body + tail.encode(), true_names(rows)
    numbers = [0, *random.sample(range(1, last + 4), last)]
    shuffled = [[2 * v, *operands] for v, operands in random.sample(list(gates.items()), ands)]
    lines = [[each] for each in signals.values()] + shuffled
    spelled = [" ".join(str(2 * numbers[each >> 1] + each % 2) for each in line) for line in lines]
    return "\n".join([header, *spelled, tail]), true_names(rows)


@in_batches
@pytest.mark.parametrize("is_binary", [False, True])
def test_a_random_circuit_computes_what_a_simulation_does(is_binary, seeds):
    for seed in seeds:
        assert_reads_as(*random_circuit(Random(seed), is_binary))


def test_a_binary_circuit_may_be_compressed_and_piped():
    assert "s mc 6\n" in output("count", "-", "--assume", "carry", stdin=gzip.compress(ADDER.read_bytes()))


def test_a_bus_is_a_word():
    assert xorc.count(ADDER, assume={"sum": 1, "carry": True}).estimate == 2
    assert xorc.leak(ADDER, ["sum", "carry"]).outputs.estimate == 7
    assert [xorc.leak(ADDER, "carry", public={"a": value}).bits for value in (0, 1)] == [0, 1]
    for sample in xorc.sample(ADDER, 5, assume="carry"):
        assert sample.values["a"] + sample.values["b"] > 3


@pytest.mark.parametrize("flags, has_note", [([], True), (["--assume=a[0]"], True), (["--assume=-carry"], False)])
def test_a_count_that_assumes_no_output_gets_a_note(flags, has_note):
    done = here("count", ADDER, "--strict", *flags)
    assert (done.returncode, "note: no output of the circuit is assumed" in done.stderr) == (0, has_note)
