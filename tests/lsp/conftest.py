"""One real server for all the tests, and a fresh folder of its workspace for each."""

import shutil
from uuid import uuid4

import pytest_asyncio

from tests.lsp.editor import FAULTY, running_editor


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def shared_editor(tmp_path_factory):
    async with running_editor(tmp_path_factory.mktemp("workspace"), FAULTY) as editor:
        yield editor


@pytest_asyncio.fixture(loop_scope="session")
async def editor(shared_editor):
    workspace = shared_editor.folder
    shared_editor.folder = workspace / uuid4().hex
    shared_editor.folder.mkdir()
    yield shared_editor
    shared_editor.close_all()
    shared_editor.configure()
    shutil.rmtree(shared_editor.folder)
    shared_editor.folder = workspace
