"""The outside programs that the tests drive. `.ci/editors` installs them."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hilbert"
PATIENCE = 120  # seconds for any one thing to happen: only a failure waits this long
QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def require(found, name):
    """A developer may lack a tool. In CI that must not pass for success."""
    if not found or not Path(found).exists():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"{name} is missing: run .ci/editors")
    return str(found)


def program(name):
    beside_python = shutil.which(name, path=Path(sys.executable).parent)
    return require(beside_python or shutil.which(name), name)


@contextmanager
def chromium():
    """Playwright holds this thread's event loop, so keep it for one test module at most."""
    from playwright.sync_api import sync_playwright

    executable = program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET_CHROMIUM)


@contextmanager
def process_tree(command, **options):
    """Starts a program, and at the end kills it with all that it started."""
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        family = []
        if process.poll() is None:
            family = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()
