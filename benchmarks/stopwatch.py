"""`stopwatch.py LIMIT OUTPUT COMMAND...` prints the command's seconds, peak MB and exit status.

It is a process of its own because a child's peak memory starts at that of its parent.
"""

import os
import signal
import sys
import time

if __name__ == "__main__":
    limit, output, *command = sys.argv[1:]
    streams = [
        (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
        (os.POSIX_SPAWN_OPEN, 1, output, os.O_WRONLY | os.O_CREAT, 0o600),
        (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0),
    ]
    start = time.perf_counter()
    child = os.posix_spawnp(command[0], command, os.environ, file_actions=streams, setpgroup=0)
    for cause in (signal.SIGALRM, signal.SIGINT):
        signal.signal(cause, lambda *_: os.killpg(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, float(limit))
    _, status, usage = os.wait4(child, 0)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(time.perf_counter() - start, megabytes, os.waitstatus_to_exitcode(status))
