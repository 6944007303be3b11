"""Files as people have them, and a compiler that never outlives xorc."""

import gzip
import os
import signal

import psutil
import pytest

import xorc

from shell import PATIENCE, here, start, wait_for

PROGRAM = '#include "mask.h"\nint f(int s) { return low(s); }\n'
HEADER = "static int low(int s) {\n    return s & 1 ? s & 6 : 1;\n}\n"
ENDLESS = "#define A0 1 +\n" + "".join(f"#define A{n + 1} A{n} A{n}\n" for n in range(40)) + "#if A40 1\n#endif\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An awkward name, and beside it a header that must not be found."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mask.h").write_text("#error")
    folder = tmp_path / '-a "b" $(c);é\\'
    folder.mkdir()
    (folder / "mask.h").write_text(HEADER)
    return folder.relative_to(tmp_path)


@pytest.mark.parametrize(
    "name, content",
    [
        ("f.c", PROGRAM.encode()),
        ("@f.c", PROGRAM.replace("\n", "\r\n").encode("utf-8-sig")),
        ("f.c", PROGRAM.encode("utf-16")),
        ("f.c.gz", gzip.compress(PROGRAM.encode())),
        ("f.txt", PROGRAM.encode()),
    ],
    ids=["plain", "windows", "utf-16", "gzip", "by-content"],
)
def test_headers_beside_the_file_are_found_and_named(folder, name, content):
    (folder / name).write_bytes(content)
    leak = xorc.leak(folder / name, "return", observe="branches")
    assert (leak.outputs.estimate, leak.findings[0][:2]) == (5, (str(folder / "mask.h"), 2))
    assert sorted(os.listdir(folder)) == sorted([name, "mask.h"])


def test_the_bytes_of_a_string_are_kept(tmp_path):
    (tmp_path / "f.c").write_bytes('int f(unsigned s) { return s % sizeof "éé"; }'.encode("latin-1"))
    assert xorc.leak(tmp_path / "f.c").outputs.estimate == 3


def test_the_compilers_errors_are_shown_as_they_are(folder):
    (folder / "f.c").write_text(PROGRAM)
    (folder / "mask.h").write_text("\nint low(int s) { return s + ; }\n")
    done = here("leak", f"./{folder}/f.c")
    assert done.returncode == 2
    assert f"{folder}/mask.h:2:29: error: expected expression\n    2 | int low(int s) {{ return s + ; }}" in done.stderr


def test_a_macro_goes_through_no_shell(folder):
    (folder / "f.c").write_text("int f(unsigned s) { return s % sizeof TEXT; }")
    assert xorc.leak(folder / "f.c", define='TEXT="$(true) `true`"').outputs.estimate == 15


def test_a_timeout_ends_the_compiler(tmp_path):
    (tmp_path / "f.c").write_text(ENDLESS)
    before = set(psutil.Process().children(recursive=True))
    assert xorc.leak(tmp_path / "f.c", timeout=0.2).outputs.stopped == "time limit"
    assert set(psutil.Process().children(recursive=True)) <= before


def test_a_timeout_ends_the_translation(tmp_path):
    (tmp_path / "f.c").write_text("int f(char s) { for (;;) s ^= 1; }")
    assert xorc.leak(tmp_path / "f.c", unwind=10**9, timeout=0.5).outputs.stopped == "time limit"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_compiler(number, tmp_path):
    (tmp_path / "f.c").write_text(ENDLESS)
    command = start("leak", tmp_path / "f.c")
    (compiler,) = wait_for(lambda: [child for child in command.children() if child.cpu_times().user > 0.03])
    command.send_signal(number)
    command.communicate(timeout=PATIENCE)
    assert (command.returncode, compiler.is_running(), os.listdir(tmp_path)) == (128 + number, False, ["f.c"])
