"""Characters of users' text that cannot be shown as they are."""

from collections.abc import Callable


def spelled_out(text: str, can_show: Callable[[str], bool] = str.isprintable) -> str:
    r"""The text with an escape, such as ``\x1b``, for each character that cannot be shown."""
    return "".join(c if can_show(c) else ascii(c)[1:-1] for c in text)
