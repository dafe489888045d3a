"""What Ctrl-C raises during a simulation."""

from pathlib import Path

import xarray as xr


class Interrupted(KeyboardInterrupt):
    """``partial`` is the result so far, if there is any. The message says how to get it."""

    def __init__(
        self, partial: xr.Dataset | None, after: str = "any history", saved_in: Path | None = None
    ) -> None:
        super().__init__()
        self.partial, self._after, self._saved_in = partial, after, saved_in

    def __str__(self) -> str:
        if self.partial is None:
            return f"before {self._after} had finished."
        saved = f" It is also in {self._saved_in}." if self._saved_in else ""
        return (
            f"after {self._after}. The result so far is the `partial` of this exception.{saved}\n"
            "In a notebook or at a prompt, run next: import sys; result = sys.last_value.partial"
        )

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of the frames, under which the message would be lost."""
        return [f"Interrupted {self}"]
