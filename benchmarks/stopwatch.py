"""Run one command, and print its time, peak memory, output and processor time as JSON.

It is a process of its own because a child inherits its parent's peak memory.
"""

import json
import os
import resource
import signal
import subprocess
import sys
import time


def main(limit: float, command: list[str]) -> None:
    started = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, start_new_session=True
    ) as child:
        try:
            output, _ = child.communicate(timeout=limit)
        except subprocess.TimeoutExpired:
            os.killpg(child.pid, signal.SIGKILL)
            output = ""
    seconds = time.perf_counter() - started
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps([seconds, megabytes, child.returncode, output, usage.ru_utime + usage.ru_stime]))


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
