"""The server in a second client, set up with the very lines that the manual gives."""

import json
import os
import shutil
import subprocess
from pathlib import Path

from tests.editors.tools import PATIENCE, process_tree, program
from tests.support import ROOT


def test_from_a_typo_to_the_law(tmp_path):
    manual = (ROOT / "docs/editors.md").read_text(encoding="utf-8")
    (tmp_path / "init.lua").write_text(manual.split("```lua")[1].split("```")[0])
    shutil.copy(ROOT / "examples/kepler.hil", tmp_path)
    shutil.copy(Path(__file__).with_name("neovim.lua"), tmp_path)
    command = [program("nvim"), "--headless", "-n", "-u", "init.lua", "-c", "luafile neovim.lua"]
    path = os.pathsep.join([str(Path(program("hilc")).parent), os.defpath])
    env = {"HOME": str(tmp_path), "PATH": path, "PATIENCE": str(PATIENCE), "LANG": "C.UTF-8"}
    with process_tree(command, cwd=tmp_path, env=env, stdout=subprocess.PIPE) as neovim:
        output, _ = neovim.communicate(timeout=3 * PATIENCE)
    assert neovim.returncode == 0, output
    seen = json.loads(output)
    assert seen["marked"] == "Fgx"
    assert "p = 2*pi*sqrt(d^3/(G*(m1 + m2)))" in seen["lens"]
    assert "gravitational" in seen["hover"]
    assert (tmp_path / "kepler.hilcert").exists()
