"""Two ways to learn what a program does on all 65,536 inputs: run it compiled, and evaluate its clauses."""

import shutil
import subprocess
import sys
from collections import defaultdict, deque
from pathlib import Path

import numpy as np

RUNS = 1 << 16
EVERY_RUN = (1 << RUNS) - 1
CLANG = [sys.executable, "-m", "ziglang", "clang"]
CC = ["cc"] if shutil.which("cc") else [sys.executable, "-m", "ziglang", "cc", "-fno-sanitize=all"]
ROW = np.dtype([(name, "u8") for name in ("trapped", "result", "branches", "addresses")])


def clang_headers():
    import ziglang

    library = Path(ziglang.__file__).parent / "lib"
    folders = ["include", "libc/include/x86_64-linux-musl", "libc/include/generic-musl"]
    return ["-nostdinc", *(f"-isystem{library / folder}" for folder in folders)]


def run_natively(sources, compiler, flags):
    harness, program = (sources[0].with_name(name) for name in ("harness.o", "program"))
    if not harness.exists():
        subprocess.run([*CC, "-O1", "-c", Path(__file__).with_name("harness.c"), "-o", harness], check=True)
    headers, objects = clang_headers() if compiler is CLANG else [], [source.with_suffix(".o") for source in sources]
    for source, compiled in zip(sources, objects):
        subprocess.run([*compiler, "-w", "-O0", "-fno-pic", *headers, *flags, "-c", source, "-o", compiled], check=True)
    subprocess.run([*CC, "-no-pie", harness, *objects, "-o", program], check=True)
    return run_again(sources[0], moved=0)


def run_again(source, moved):
    """The latest program, as if each object lay so many bytes further on."""
    command = [source.with_name("program"), str(moved)]
    return np.frombuffer(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout, ROW)


def evaluate(formula, output):
    """A row of the output's bits for each value of `s`, by unit propagation on all values at once.

    Also checks that each value has a model, and only this output.
    """
    symbols = {symbol.name: symbol.bits for symbol in formula.symbols}
    holds = defaultdict(int, TRUE=EVERY_RUN)  # for each literal, the runs in which it is known to be true
    for at, literal in enumerate(symbols["s#1"]):
        holds[literal] = int.from_bytes(np.packbits(np.arange(RUNS) >> at & 1, bitorder="little"), "little")
        holds[-literal] = EVERY_RUN ^ holds[literal]
    assert not formula.xors
    clauses, watching = [set(clause) for clause in formula.clauses], defaultdict(list)
    for number, clause in enumerate(clauses):
        for literal in clause:
            watching[-literal].append(number)
    waiting, is_waiting = deque(range(len(clauses))), [True] * len(clauses)
    while waiting:
        is_waiting[number := waiting.popleft()] = False
        for literal in clauses[number]:
            forced = EVERY_RUN
            for other in clauses[number] - {literal}:
                forced &= holds[-other]
            if forced and (forced := forced | holds[literal]) != holds[literal]:
                holds[literal] = forced
                for woken in watching[literal]:
                    if not is_waiting[woken]:
                        is_waiting[woken] = True
                        waiting.append(woken)
    assert all(clauses) and all(holds[variable] ^ holds[-variable] == EVERY_RUN for variable in formula.mentioned)
    bits = symbols[f"{output}#2"]
    assert set(formula.counted) >= {abs(bit) for bit in bits if isinstance(bit, int)} <= set(holds)
    columns = [np.frombuffer(holds[bit].to_bytes(RUNS // 8, "little"), "u1") for bit in bits]
    return np.packbits(np.unpackbits(columns, axis=1, bitorder="little").T, axis=1, bitorder="little").copy()
