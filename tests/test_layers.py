"""What import-linter cannot say about the kernel."""

import ast
import sys

from tests.support import ROOT

KERNEL = ROOT / "hilbert_lang" / "kernel"


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def test_the_kernel_uses_only_the_standard_library():
    modules = {module for path in KERNEL.glob("*.py") for module in imported_modules(path)}
    outside = {module for module in modules if not module.startswith("hilbert_lang.kernel")}
    assert outside
    assert {module.split(".")[0] for module in outside} <= sys.stdlib_module_names


def test_only_the_kernel_holds_its_seal():
    sources = [*ROOT.glob("hilbert_lang/**/*.py"), *ROOT.glob("lsp/hilbert_lsp/**/*.py")]
    holders = {path.parent for path in sources if "SEAL" in path.read_text(encoding="utf-8")}
    assert holders == {KERNEL}
