"""Decodes users' text files, whichever editor saved them."""

import codecs
from pathlib import Path

from iec61131.codes import Code
from iec61131.diagnostics import CompileError, refuse
from iec61131.source import SourceFile, Span

MAX_FILE_BYTES = 4 << 20

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# Windows gives the five bytes that its code page leaves out the control characters of the same number.
WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


def read_source(path: Path) -> SourceFile:
    try:
        if path.exists() and not path.is_file():
            raise _unreadable(path, "this is not a regular file")
        with path.open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise _unreadable(path, f"cannot read the file: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise _unreadable(path, f"the file is larger than {MAX_FILE_BYTES >> 20} MiB", "split it")
    text = _decode(path, data)
    if "\0" in text:
        raise _unreadable(
            path, "this is a binary file, or UTF-16 with no byte-order mark", "save it as UTF-8"
        )
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    body, mark, rest = text.partition("\x1a")
    return SourceFile(str(path), body if mark and not rest.strip("\x1a\n") else text)


def _decode(path: Path, data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            try:
                return data.decode(encoding)
            except UnicodeDecodeError:
                raise _unreadable(
                    path, f"the file is damaged {encoding.upper()}", "save it as UTF-8"
                ) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1").translate(WINDOWS_1252)


def _unreadable(path: Path, message: str, hint: str = "") -> CompileError:
    return refuse(Code.UNREADABLE_FILE, Span(SourceFile(str(path), ""), 1, 1, 1), message, hint)
