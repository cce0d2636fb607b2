"""The editor's progress bar, with its Cancel button."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Self
from uuid import uuid4

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from hilbert_lsp.markdown import without_links
from hilbert_lsp.server import Server


class Progress:
    """The work never waits for the editor to make the bar."""

    def __init__(self, server: Server, title: str, cancel: Callable[[], None]) -> None:
        self._server, self._bars = server, server.work_done_progress
        self._title, self._cancel = without_links(title), cancel
        self._token, self._message = uuid4().hex, ""
        self._loop = asyncio.get_running_loop()
        self._ended = asyncio.Event()

    async def __aenter__(self) -> Self:
        if self._server.supports("window.work_done_progress"):
            self._server.spawn(self._show())
        return self

    async def __aexit__(self, *_: object) -> None:
        self._ended.set()

    def report(self, message: str) -> None:
        """For any thread."""
        self._loop.call_soon_threadsafe(self._report, without_links(message))

    def _report(self, message: str) -> None:
        if message != self._message and self._token in self._bars.tokens:
            self._message = message
            self._bars.report(self._token, types.WorkDoneProgressReport(message=message))

    async def _show(self) -> None:
        with suppress(JsonRpcException):
            await self._bars.create_async(self._token)
            self._bars.tokens[self._token].add_done_callback(lambda _: self._cancel())
            self._bars.begin(
                self._token, types.WorkDoneProgressBegin(self._title, cancellable=True)
            )
            await self._ended.wait()
            self._bars.end(self._token, types.WorkDoneProgressEnd())
