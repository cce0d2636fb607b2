"""Starting and ending a worker process: a fork where that is safe, else a fresh interpreter."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from hilbert_lang.run.child import serve

# The matrices are small, and sums split between threads would differ from machine to machine.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

# Unlike multiprocessing, this never imports the caller's script, which so needs no main guard.
_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from hilbert_lang.run.child import serve; serve(0, 1, int(sys.argv[1]))"
)


@dataclass(frozen=True)
class Process:
    pid: int
    requests: IO[bytes]
    replies: IO[bytes]
    kill: Callable[[], int]  # waits for the end, and gives the exit status or minus the signal

    def close_pipes(self) -> None:
        for pipe in (self.requests, self.replies):
            with suppress(OSError):
                pipe.close()


def start() -> Process:
    """Raises OSError if the system has no room for another process."""
    return _fork() if can_fork() else _spawn()


def can_fork() -> bool:
    """A fork would inherit the locks of other threads, also those of C libraries, held for ever."""
    try:
        return sys.platform == "linux" and len(list(Path("/proc/self/task").iterdir())) == 1
    except OSError:
        return False


def _fork() -> Process:
    parent, (their_requests, requests), (replies, their_replies) = os.getpid(), os.pipe(), os.pipe()
    if (pid := os.fork()) == 0:
        os.environ.update(ONE_THREAD | dict(os.environ))
        serve(their_requests, their_replies, parent)
    os.close(their_requests)
    os.close(their_replies)

    def kill() -> int:
        try:
            os.kill(pid, signal.SIGKILL)
            return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        except (ProcessLookupError, ChildProcessError):  # the host program reaps its children
            return 0

    return Process(pid, os.fdopen(requests, "wb"), os.fdopen(replies, "rb"), kill)


def _spawn() -> Process:
    import subprocess
    from concurrent.futures import Future

    started: Future[subprocess.Popen[bytes]] = Future()
    # An empty entry is the working folder, where a stranger's file could pose as a module.
    folders = [*filter(None, sys.path), str(Path(__file__).parents[2])]

    def keep() -> None:
        # Linux kills the child when the thread that started it ends, so this one outlives it.
        try:
            child = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOTSTRAP, str(os.getpid()), *map(str, folders)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=ONE_THREAD | dict(os.environ),
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except Exception as error:
            started.set_exception(error)
        else:
            started.set_result(child)
            child.wait()

    threading.Thread(target=keep, daemon=True).start()
    child = started.result()

    def kill() -> int:
        child.kill()
        return child.wait()

    assert child.stdin and child.stdout
    return Process(child.pid, child.stdin, child.stdout, kill)
