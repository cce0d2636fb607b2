"""Where the extension looks for `hilc`, also on Windows, which the other tests cannot run."""

import json
import subprocess

import pytest

from tests.editors.tools import PATIENCE, program, require
from tests.support import ROOT

POSIX = {"setting": "", "folders": ["/w"], "home": "/h", "env": {}, "windows": False}
WINDOWS = {**POSIX, "folders": ["C:\\my work"], "home": "C:\\me", "windows": True}


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    esbuild = require(ROOT / "lsp/vscode/node_modules/.bin/esbuild", "esbuild")
    module = tmp_path_factory.mktemp("extension") / "locate.js"
    source = ROOT / "lsp/vscode/src/locate.ts"
    subprocess.run([esbuild, source, "--format=cjs", f"--outfile={module}"], check=True)

    def call(function, surroundings, **changes):
        script = (
            "const [, file, name, json] = process.argv;"
            "console.log(JSON.stringify(require(file)[name](JSON.parse(json)) ?? null))"
        )
        command = [program("node"), "-e", script, module, function]
        argument = json.dumps(surroundings | changes)
        return json.loads(subprocess.check_output([*command, argument], timeout=PATIENCE))

    return call


def test_the_workspace_comes_before_the_active_environment_and_the_path(call):
    found = call("candidates", POSIX, env={"PATH": "/a:/b", "CONDA_PREFIX": "/conda"})
    assert found[0] == "/w/.venv/bin/hilc"
    assert found[-4:] == ["/conda/bin/hilc", "/a/hilc", "/b/hilc", "/h/.local/bin/hilc"]


def test_the_current_folder_is_never_searched(call):
    found = call("candidates", POSIX, folders=[], env={"PATH": ":.:bin:/a"})
    assert found == ["/a/hilc", "/h/.local/bin/hilc"]


def test_windows_has_its_own_layout(call):
    found = call("candidates", WINDOWS, env={"PATH": '"C:\\Program Files\\Python\\Scripts";.'})
    assert found[0] == "C:\\my work\\.venv\\Scripts\\hilc.exe"
    assert found[-2] == "C:\\Program Files\\Python\\Scripts\\hilc.exe"


@pytest.mark.parametrize(
    ("surroundings", "setting", "only"),
    [
        (POSIX, "/opt/my tools/hilc", "/opt/my tools/hilc"),
        (POSIX, "~/bin/hilc", "/h/bin/hilc"),
        (POSIX, "tools/hilc", "/w/tools/hilc"),
        (POSIX, "${workspaceFolder}/tools/hilc", "/w/tools/hilc"),
        (POSIX, "hilc-next", "/a/hilc-next"),
        (WINDOWS, "D:\\tools\\hilc", "D:\\tools\\hilc.exe"),
        (WINDOWS, "tools/HILC.EXE", "C:\\my work\\tools\\HILC.EXE"),
    ],
)
def test_a_setting_is_the_only_place(call, surroundings, setting, only):
    assert call("candidates", surroundings, setting=setting, env={"PATH": "/a"}) == [only]


def test_only_an_executable_file_is_taken(call, tmp_path):
    (tmp_path / ".venv/bin/hilc").mkdir(parents=True)
    for name, mode in (("venv", 0o644), ("env", 0o755)):
        (tmp_path / name / "bin").mkdir(parents=True)
        (tmp_path / name / "bin/hilc").touch(mode)
    assert call("locate", POSIX, folders=[str(tmp_path)]) == str(tmp_path / "env/bin/hilc")
    assert call("locate", POSIX, folders=[str(tmp_path)], setting="venv/bin/hilc") is None
