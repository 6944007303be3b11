"""Children under threads, signals and deaths. What could hang or crash runs in a process of its own."""

import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from xorc import InputError, TimeLimitError, WorkerError
from xorc.process import Child, forking, isolated, wait

from shell import PATIENCE, ROOT, is_gone, wait_for

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc, or needs F_SETSIG")

PRELUDE = """
import os, signal, sys, threading, time
import psutil
from xorc.process import Child, isolated, wait

def another_thread():
    threading.Thread(target=time.sleep, args=[1000], daemon=True).start()

def hold_the_gil(channel):
    channel.send(os.getpid())
    sum(range(10**18))

def family(channel):
    channel.send((os.getpid(), Child(hold_the_gil).receive()))
    sum(range(10**18))
"""


def printed(script, *arguments, prelude=PRELUDE):
    line = [sys.executable, "-W", "error", "-c", prelude + script, *map(str, arguments)]
    done = subprocess.run(line, cwd=ROOT, capture_output=True, text=True, timeout=PATIENCE)
    assert done.stderr == ""
    return done.stdout.strip()


def sleep(_):
    time.sleep(10 * PATIENCE)


def test_progress_and_a_result_larger_than_a_pipe():
    heard = []
    assert isolated(lambda report: [report(1), report(2), bytes(3 << 20)][-1], heard.append) == bytes(3 << 20)
    assert heard == [1, 2]


def test_each_way_to_fail():
    def refuse(_):
        raise InputError("no")

    with pytest.raises(InputError, match="no"):
        isolated(refuse)
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        isolated(lambda _: 1 / 0)
    with pytest.raises(WorkerError, match="killed"):
        isolated(lambda _: os.kill(os.getpid(), signal.SIGKILL))
    with pytest.raises(TimeLimitError):
        isolated(sleep, timeout=0)


def test_a_failed_fork_leaves_no_pipe(monkeypatch):
    def fail():
        raise BlockingIOError(11, "too many")

    monkeypatch.setattr(os, "fork", fail)
    before = psutil.Process().num_fds()
    with pytest.raises(WorkerError, match="cannot start a process: too many"):
        Child(sleep)
    assert psutil.Process().num_fds() == before


def test_a_death_is_seen_while_other_threads_fork():
    def start(number):
        child = Child(sleep if number % 2 else lambda _: None)
        return child, number % 2 or wait([child], time.monotonic() + PATIENCE) == [child]

    with ThreadPoolExecutor(4) as pool:
        started = list(pool.map(start, range(40)))
    for child, _ in started:
        child.close()
    assert all(is_seen for _, is_seen in started)


def test_a_child_does_not_hold_its_callers_pipes():
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    child = Child(lambda channel: (channel.send("started"), sleep(channel)))
    child.receive()
    os.close(writer)
    try:
        assert os.read(reader, 1) == b""
    finally:
        child.close()
        os.close(reader)


def test_a_caller_with_no_standard_streams_that_ignores_its_children():
    script = """
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
out = os.dup(1)
os.closerange(0, 3)
os.write(out, isolated(lambda _: (os.write(1, b"noise"), b"answer")[1]))
"""
    assert printed(script) == "answer"


@linux_only
def test_closing_ends_grandchildren_that_hold_the_gil():
    script = """
child = Child(family)
members = [psutil.Process(pid) for pid in child.receive()]
child.close()
try:
    while members[1].status() != psutil.STATUS_ZOMBIE:
        time.sleep(0.005)
except psutil.NoSuchProcess:
    pass
print(members[0].is_running())
"""
    assert printed(script) == "False"


@linux_only
def test_a_family_dies_with_its_caller_even_if_that_forked_again():
    script = """
print(*Child(family).receive(), flush=True)
if os.fork() == 0:
    sys.stdin.read()
    os._exit(0)
os.kill(os.getpid(), signal.SIGKILL)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", PRELUDE + script], cwd=ROOT, **pipes) as caller:
        child, grandchild = map(int, caller.stdout.readline().split())
        assert wait_for(lambda: is_gone(child) and is_gone(grandchild))


def test_without_linuxs_help_an_orphan_ends_itself():
    script = """
import fcntl
vars(fcntl).pop("F_SETSIG", None)
print(Child(lambda channel: (channel.send(os.getpid()), time.sleep(1000))).receive(), flush=True)
os._exit(0)
"""
    assert wait_for(partial(is_gone, int(printed(script))))


@pytest.mark.parametrize("company", ["", "another_thread()"])
@pytest.mark.parametrize("hook", ["before", "after_in_parent"])
def test_ctrl_c_during_an_at_fork_hook_arrives(company, hook):
    script = f"""
{company}
def interrupt():
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(0.05)
os.register_at_fork({hook}=interrupt)
try:
    isolated(lambda _: time.sleep(1000))
except KeyboardInterrupt:
    print(psutil.Process().children(), signal.pthread_sigmask(signal.SIG_BLOCK, []))
"""
    assert printed(script) == "[] set()"


@pytest.mark.parametrize("company", ["", "another_thread()"])
def test_ctrl_c_at_any_call_leaves_no_child_and_no_pipe(company):
    script = f"""
{company}
import itertools
me = psutil.Process()
isolated(lambda _: 1)
pipes = me.num_fds()
for moment in itertools.count():
    steps = itertools.count()
    def interrupt(frame, event, _):
        # Python runs handlers on entering a function, and on coming back from a compiled one.
        is_masked = signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, [])
        if event in ("call", "c_return") and not is_masked and next(steps) == moment:
            raise KeyboardInterrupt
    try:
        sys.setprofile(interrupt)
        isolated(lambda _: 1)
        sys.setprofile(None)
        break
    except KeyboardInterrupt:
        assert (me.children(), me.num_fds()) == ([], pipes), moment
print(moment > 50)
"""
    assert printed(script) == "True"


def test_ctrl_c_that_reaches_another_thread_ends_a_wait():
    script = """
def interrupt():
    time.sleep(0.05)
    signal.pthread_kill(threading.get_ident(), signal.SIGINT)
try:
    isolated(lambda report: (report(0), time.sleep(1000)), lambda _: threading.Thread(target=interrupt).start())
except KeyboardInterrupt:
    print("interrupted")
"""
    assert printed(script) == "interrupted"


@pytest.mark.parametrize("name, imports", [("unrelated", 2), ("z3", 1)])
def test_a_child_can_import_what_another_thread_is_importing(tmp_path, name, imports):
    """A package that children use is waited for, since compiled code cannot be started twice."""
    (tmp_path / f"{name}.py").write_text("import __main__\n__main__.importing()\nWHOLE = True\n")
    script = f"""
sys.path.insert(0, sys.argv[1])
begun, over, imports = threading.Event(), threading.Event(), []
def importing():
    imports.append(1)
    if len(imports) == 1:
        begun.set()
        over.wait({0.2 if name == "z3" else None})
threading.Thread(target=__import__, args=["{name}"]).start()
begun.wait()
print(*isolated(lambda _: (__import__("{name}").WHOLE, len(imports))))
over.set()
"""
    assert printed(script, tmp_path) == f"True {imports}"


def test_forking_beside_threads_gives_no_warning(monkeypatch):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(isolated, lambda _: threading.active_count()).result() == 1
        monkeypatch.setattr(os, "fork", partial(warnings.warn, "as Python 3.12 does", DeprecationWarning))
        forking.fork()
    assert caught == []


@linux_only
def test_numpy_starts_no_threads_in_a_child():
    script = """
os.environ["OPENBLAS_NUM_THREADS"] = "2"
print(isolated(lambda _: (__import__("numpy"), len(os.listdir("/proc/self/task")))[1]))
"""
    assert printed(script) == "1"


LIKE_WINDOWS = """
import os, select, signal, sys
del os.fork, os.register_at_fork, os.WNOHANG, select.poll, select.POLLIN
del signal.SIGALRM, signal.SIGKILL, signal.setitimer, signal.pthread_sigmask, signal.Signals._member_map_["SIGALRM"]
sys.modules.update(resource=None, fcntl=None)
"""
NO_FORK = "this system has no fork, which xorc needs: run it on Linux or macOS, or on Windows in WSL"


@pytest.mark.parametrize("function", ["count", "simplify"])
def test_without_fork_the_library_says_what_to_do(function):
    script = f"""
import xorc
try:
    xorc.{function}(xorc.lower("samples/sparse.cnf"))
except xorc.XorcError as error:
    print(error)
"""
    assert printed(script, prelude=LIKE_WINDOWS) == NO_FORK


def test_without_fork_a_command_says_what_to_do():
    script = "sys.stderr = sys.stdout\nfrom xorc.cli.main import main\nmain()"
    assert printed(script, "count", "samples/sparse.cnf", prelude=LIKE_WINDOWS) == f"xorc: {NO_FORK}"
