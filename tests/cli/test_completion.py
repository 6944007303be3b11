"""Press Tab in each shell that is installed."""

import os
import pty
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from shell import SAMPLES, here, read_until

SHELLS = {
    "bash": ("--norc -i", "source {}"),
    "zsh": ("-f -i", "autoload -U compinit; compinit -u -D; source {}"),
    "fish": ("--no-config -i", "source {}"),
    "tcsh": ("-f -i", "source {}"),
}
TYPED = "xorc cou\tpari\t--hash-o\tdecl\t--js\t"


@pytest.mark.parametrize("shell", SHELLS)
def test_tab_completes_commands_files_flags_and_choices(shell, tmp_path):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    flags, load = SHELLS[shell]
    (tmp_path / "script").write_text(here("--show-completion", shell).stdout)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    ours, theirs = pty.openpty()
    environment = {**os.environ, "PATH": path, "HOME": str(tmp_path), "TERM": "vt100"}
    streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs, "preexec_fn": lambda: os.login_tty(0)}
    with subprocess.Popen([shell, *flags.split()], cwd=SAMPLES, env=environment, **streams) as process:
        try:
            os.write(ours, f"{load.format(tmp_path / 'script')}; echo rea''dy\n".encode())
            read_until(ours, b"ready")
            os.write(ours, f"{TYPED}; echo do''ne\n".encode())
            assert b'{"file": "parity.cnf", "estimate": "11"' in read_until(ours, b"done")
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)


def test_bash_is_the_default():
    assert here("--show-completion").stdout == here("--show-completion=bash").stdout != ""
