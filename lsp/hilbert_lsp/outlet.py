"""The stream to the editor."""

from __future__ import annotations

import io
from typing import Any


class Outlet(io.BufferedWriter):
    """Drops what is sent after `exit`, as a solve that is winding down may do.

    pygls would report the failed write through this same stream, and so on without end.
    """

    def write(self, data: Any) -> int:
        return 0 if self.closed else super().write(data)

    def flush(self) -> None:
        if not self.closed:
            super().flush()
