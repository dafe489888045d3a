"""Users' text in a spreadsheet, which must not run as a formula."""

import re

FORMULA_STARTS = ("=", "+", "-", "@")
_RISKY = re.compile(rf"\s*[{re.escape(''.join(FORMULA_STARTS))}]|['\t\r]")


def guarded(text: str) -> str:
    """In CSV, text that a spreadsheet would run gets an apostrophe, as does text that has one."""
    return f"'{text}" if _RISKY.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _RISKY.match(text, 1) else text
