"""From the bytes of a user's text file to its text, however it was saved."""

import codecs
import re

from simcore.model.errors import ModelError, Problem

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_END_OF_FILE = "\x1a"
_CODE_FENCE = re.compile(r"(?:\A\s*|^)(```|~~~)", re.MULTILINE)
_SAMPLE = 400
_HIGH_LETTERS = re.compile(rb"[\xb0-\xff]{4,}")


def decode(content: bytes, source: str) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain line ends."""
    encoding = _marked_encoding(content)
    if encoding is None and b"\0" in content:
        raise ModelError(Problem("this is not a text file", place=source))
    try:
        text = content.decode(encoding) if encoding else _decode_unmarked(content)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding or "UTF-8", "replace").count("\n") + 1
        cause = f"this is not text in {encoding or 'UTF-8 or Windows-1252'}. Save the file as UTF-8"
        raise ModelError(Problem(cause, place=f"{source}:{line}")) from None
    return with_plain_lines(text)


def _decode_unmarked(content: bytes) -> str:
    try:
        return content.decode()
    except UnicodeDecodeError:
        # The wrong guess would garble names silently, so ambiguous files are refused.
        if _is_mostly_utf8(content) or _has_another_script(content):
            raise
    return content.decode("Windows-1252")


def _is_mostly_utf8(content: bytes) -> bool:
    valid = content.decode(errors="ignore")
    stray_bytes = len(content) - len(valid.encode())
    return len(valid) - len(valid.encode("ascii", "ignore")) > stray_bytes


def _has_another_script(content: bytes) -> bool:
    """Western words mix accented letters with plain ones. Russian or Chinese ones do not."""
    return any(len(set(run[0])) > 3 for run in _HIGH_LETTERS.finditer(content))


def with_plain_lines(text: str) -> str:
    """The text with no byte-order mark, no DOS end mark, and a line feed at each line's end."""
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def code_fence(text: str, source: str) -> Problem | None:
    """For a text that did not parse: the first fence that was pasted along with it."""
    if not (fence := _CODE_FENCE.search(text)):
        return None
    line = text.count("\n", 0, fence.end()) + 1
    cause = f"{fence[1]} is a Markdown code fence. Keep only the text between the fences"
    return Problem(cause, place=f"{source}:{line}")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero byte that each Latin letter has on one side.
    even, odd = content[0:_SAMPLE:2], content[1:_SAMPLE:2]
    for zeros, letters, encoding in ((odd, even, "UTF-16-LE"), (even, odd, "UTF-16-BE")):
        if zeros.count(0) > len(zeros) / 4 + 4 * letters.count(0):
            return encoding
    return None
