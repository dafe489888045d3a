"""From the bytes of a user's text file to its text, however it was saved."""

import codecs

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
_SAMPLE = 400


def decode(content: bytes, source: str) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain line ends."""
    encodings = _possible_encodings(content)
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            continue
        if "\0" in text:
            raise ModelError(Problem("this is not a text file", place=source))
        return with_plain_lines(text)
    cause = f"this is not text in {' or '.join(encodings)}. Save the file as UTF-8"
    raise ModelError(Problem(cause, place=f"{source}:{line}"))


def with_plain_lines(text: str) -> str:
    """The text with no byte-order mark, no DOS end mark, and a line feed at each line's end."""
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _possible_encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return [encoding]
    # With no mark, UTF-16 shows in the zero byte that each Latin letter has on one side.
    even, odd = content[0:_SAMPLE:2], content[1:_SAMPLE:2]
    for zeros, letters, encoding in ((odd, even, "UTF-16-LE"), (even, odd, "UTF-16-BE")):
        if zeros.count(0) > len(zeros) / 4 + 4 * letters.count(0):
            return [encoding]
    return ["UTF-8", "Windows-1252"]
