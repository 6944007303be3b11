"""How the time and memory to read a file grow with its size, in each format: python -m benchmarks.reading [SIZE]"""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

_MEASURE = """
import sys, time, tracemalloc, xorc
xorc.read(sys.argv[1])
seconds = []
for _ in range(3):
    started = time.process_time()
    xorc.read(sys.argv[1])
    seconds.append(time.process_time() - started)
tracemalloc.start()
xorc.read(sys.argv[1])
print(min(seconds), tracemalloc.get_traced_memory()[1] / 1e6)
"""


def uvl(size: int, random: Random) -> Iterator[str]:
    yield "features\n R\n  optional"
    for at in range(size):
        yield (
            f"     F{at}" if at % 10 else f"   F{at} {{abstract}}\n    {random.choice(['or', 'alternative', '[2..4]'])}"
        )
    yield "constraints"
    for _ in range(size):
        yield " F{} => F{} & !F{} | F{}".format(*random.sample(range(size), 4))


def featureide(size: int, random: Random) -> Iterator[str]:
    yield '<featureModel><struct><and name="R">'
    for first in range(0, size, 10):
        leaves = "".join(f'<feature name="F{at}"/>' for at in range(first + 1, first + 10))
        yield f'<alt name="F{first}">{leaves}</alt>'
    yield "</and></struct><constraints>"
    for _ in range(size):
        yield "<rule><imp><var>F{}</var><var>F{}</var></imp></rule>".format(*random.sample(range(size), 2))
    yield "</constraints></featureModel>"


def uai(size: int, random: Random) -> Iterator[str]:
    yield f"MARKOV {size} {'3 ' * size} {size - 1}"
    yield from (f"2 {at - 1} {at}" for at in range(1, size))
    yield from ("9" + "".join(f" {random.random():.6f}" for _ in range(9)) for _ in range(1, size))


def bif(size: int, random: Random) -> Iterator[str]:
    yield from (f"variable V{at} {{ type discrete [2] {{ a, b }}; }}" for at in range(size))
    yield "probability (V0) { table 0.5, 0.5; }"
    for at in range(1, size):
        rows = "".join(f"({value}) {(p := random.random()):.6f}, {1 - p:.6f}; " for value in "ab")
        yield f"probability (V{at} | V{at - 1}) {{ {rows}}}"


def opb(size: int, random: Random) -> Iterator[str]:
    yield f"* #variable= {size}"
    yield "".join(f"+{random.randint(1, 99)} x{at} " for at in range(1, size + 1)) + f"<= {20 * size};"
    for _ in range(size):
        yield "+2 x{} +1 x{} +1 ~x{} >= 2;".format(*random.sample(range(1, size + 1), 3))


def knf(size: int, random: Random) -> Iterator[str]:
    yield f"p knf {size} {size}"
    yield from (f"k 3 {' '.join(map(str, random.sample(range(1, size + 1), 6)))} 0" for _ in range(size))


def aiger(size: int, random: Random) -> Iterator[str]:
    yield f"aag {11 * size} {size} 0 1 {10 * size}"
    yield from (str(2 * variable) for variable in (*range(1, size + 1), 11 * size))
    for variable in range(size + 1, 11 * size + 1):
        yield f"{2 * variable} {2 * variable - random.randint(1, 2)} {random.randrange(2, 2 * variable - 2)}"


def measured(generate: Callable[[int, Random], Iterator[str]], size: int) -> list[float]:
    """The least processor seconds of three reads, and the peak megabytes that Python allocates for one."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "input")).write_text("\n".join(generate(size, Random(0))))
        return list(map(float, subprocess.check_output([sys.executable, "-c", _MEASURE, path]).split()))


def main(size: int = 1000) -> None:
    for generate in uvl, featureide, uai, bif, opb, knf, aiger:
        small, large = measured(generate, size), measured(generate, 10 * size)
        cells = (f"{a:.3f} -> {b:.3f} {unit} (x{b / a:.1f})" for a, b, unit in zip(small, large, ("s", "MB")))
        print(f"{generate.__name__:12}", *cells, sep="   ", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
