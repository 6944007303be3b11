"""Run the command line as a user does."""

import io
import json
import os
import re
import select
import signal
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import psutil
import pytest

import xorc
from xorc.algorithms import tididi
from xorc.cli import main
from xorc.sat.native import has_native_xors

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "samples"
XORC = [sys.executable, "-m", "xorc"]
HAS_EXACT = tididi.is_installed()
ENGINES = ["auto", "approx", "cells", "bisect", *["exact"] * HAS_EXACT]
needs_exact = pytest.mark.skipif(not HAS_EXACT, reason="tididi-cnf has wheels for x86-64 Linux only")
needs_native_xors = pytest.mark.skipif(not has_native_xors(), reason="too slow with the XORs cut")
PATIENCE = 120
"""Only there to end a hang. No test measures speed."""


def run(*arguments, stdin=b"", **settings):
    data = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run([*XORC, *map(str, arguments)], input=data, capture_output=True, timeout=PATIENCE, **settings)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr
    return done


def here(*arguments):
    """Like `run`, but in this process, which is much cheaper. Not for signals or time limits."""
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    alarm = signal.getsignal(signal.SIGALRM)
    try:
        with redirect_stdout(out), redirect_stderr(err):
            code = main.run(list(map(str, arguments)))
    finally:
        signal.signal(signal.SIGALRM, alarm)
    return subprocess.CompletedProcess(arguments, code, out.buffer.getvalue().decode(), err.getvalue())


def output(*arguments, stdin=b""):
    done = run(*arguments, stdin=stdin)
    assert done.returncode == 0, done.stderr
    return done.stdout


def as_json(*arguments, stdin=b""):
    return json.loads(output(*arguments, "--json", stdin=stdin))


def refusal(*arguments, stdin=b""):
    done = run(*arguments, stdin=stdin)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    return done.stderr


def start(*arguments):
    pipe = subprocess.PIPE
    return psutil.Popen([*XORC, *map(str, arguments)], stdout=pipe, stderr=pipe, text=True, start_new_session=True)


def wait_for(find):
    give_up = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < give_up
        time.sleep(0.005)
    return found


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def read_until(terminal, pattern):
    shown = b""
    while not re.search(pattern, shown):
        assert select.select([terminal], [], [], PATIENCE)[0], shown
        shown += os.read(terminal, 1 << 16)
    return shown


def parse(text, **settings):
    return xorc.read(io.BytesIO(text.encode() if isinstance(text, str) else text), **settings)


def text_of(formula):
    stream = io.BytesIO()
    xorc.write(formula, stream)
    return stream.getvalue().decode()
