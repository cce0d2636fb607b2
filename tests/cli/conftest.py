import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from hilbert_lang.cli import main
from tests.run.common import TWO_GOALS


@dataclass
class Call:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def statuses(self):
        return [result["status"] for result in self.json["results"]]

    @property
    def codes(self):
        return [diagnostic["code"] for diagnostic in self.json["diagnostics"]]


@pytest.fixture
def hilc(tmp_path, monkeypatch, capfd):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    for name in ("HILBERT_PATH", "GITHUB_WORKSPACE", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)

    def call(words):
        return Call(main(words.split()), *capfd.readouterr())

    return call


@pytest.fixture
def hilc_process(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(words, *flags, **options):
        command = [sys.executable, *flags, "-m", "hilbert_lang", *words.split()]
        done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
        return Call(done.returncode, done.stdout, done.stderr)

    return call


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    source = tmp_path_factory.mktemp("solved") / "a.hil"
    source.write_text(TWO_GOALS)
    assert main(["solve", str(source)]) == 0
    return source.with_suffix(".hilcert").read_bytes()


@pytest.fixture
def solved(certificate, hilc):
    """a.hil with two proved goals; this is the path of its certificate."""
    Path("a.hil").write_text(TWO_GOALS)
    Path("a.hilcert").write_bytes(certificate)
    return Path("a.hilcert")
