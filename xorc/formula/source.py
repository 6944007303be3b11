"""Turn a file as people have it into plain blocks of lines. Every reader starts here.

Compression and encoding are told by content, so both work on standard input too.
"""

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from itertools import chain, islice
from typing import BinaryIO

from xorc.errors import InputError

Source = str | os.PathLike[str] | BinaryIO
"""A path, `-` for standard input, or an open binary file."""

MAX_BYTES = 2 << 30
MAX_LINE_BYTES = 128 << 20
_CHUNK = 1 << 20
_KEPT_CHUNKS = 16

_ARCHIVES = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma", b"BZh": "bz2"}
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "<stdin>" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "<stream>"))


def read_blocks(source: Source) -> Iterator[bytes]:
    """Yield runs of whole lines, each ended by LF. ASCII is ASCII, whatever the file's encoding.

    Binary AIGER is no text, and comes as it is.
    """
    name = name_of(source)
    try:
        with _opened(source) as stream:
            chunks = _within_limit(_unpacked(stream, name), name)
            head = next(chunks, b"")
            chunks = chain([head], chunks)
            is_binary = head.startswith(b"aig ") and head[4:5].isdigit()
            yield from chunks if is_binary else _whole_lines(_as_utf8(chunks, name), name)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


def read_text(source: Source) -> str:
    return decode(b"".join(read_blocks(source)))


def decode(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


@contextmanager
def _opened(source: Source) -> Iterator[BinaryIO]:
    if source == "-":
        if sys.stdin is None:
            raise InputError("<stdin>: standard input is closed")
        yield sys.stdin.buffer
    elif isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            yield stream
    elif isinstance(source, io.TextIOBase):
        yield io.BytesIO(source.read().encode())
    else:
        yield source


def _chunks(stream: BinaryIO) -> Iterator[bytes]:
    return iter(lambda: stream.read(_CHUNK), b"")


def _unpacked(stream: BinaryIO, name: str) -> Iterator[bytes]:
    head = stream.read(_CHUNK)
    chunks = chain([head], _chunks(stream))
    for magic, kind in _OTHER_ARCHIVES.items():
        if head.startswith(magic):
            raise InputError(f"{name}: a {kind} archive; unpack it, or use gzip, xz or bzip2")
    for magic, module in _ARCHIVES.items():
        if head.startswith(magic):
            packed = b"".join(_within_limit(chunks, name))
            return _checked(partial(_inflated, packed, module, name), name)
    return chunks


def _checked(inflate: Callable[[], Iterator[bytes]], name: str) -> Iterator[bytes]:
    """A dry run finds a bomb or a cut archive before much memory goes to its content. A small content is kept."""
    chunks = _within_limit(inflate(), name)
    kept = list(islice(chunks, _KEPT_CHUNKS))
    return inflate() if sum(1 for _ in chunks) else iter(kept)


def _inflated(packed: bytes, module: str, name: str) -> Iterator[bytes]:
    try:
        with import_module(module).open(io.BytesIO(packed)) as stream:
            yield from _chunks(stream)
    except EOFError:
        raise InputError(f"{name}: the archive is cut short") from None
    except MemoryError:
        raise
    except Exception as error:  # each decompressor has error types of its own
        raise InputError(f"{name}: the archive is damaged ({error})") from None


def _within_limit(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size > MAX_BYTES:
            raise InputError(f"{name}: its content is past the size limit of {MAX_BYTES >> 20} MiB")
        yield chunk


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in head[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else None


def _as_utf8(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    head = next(chunks, b"")
    encoding = _wide_encoding(head)
    if encoding is None:
        yield from chain([head], chunks)
        return
    try:
        for text in codecs.iterdecode(chain([head], chunks), encoding):
            yield text.encode()
    except UnicodeError:
        raise InputError(f"{name}: it starts as {encoding} text, but is cut or damaged") from None


def _whole_lines(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    pending = bytearray()
    lines = 0
    after_cr = False
    for chunk in chunks:
        if after_cr:
            chunk = chunk.removeprefix(b"\n")
        after_cr = chunk.endswith(b"\r")
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"\0" in chunk:
            line = lines + chunk.count(b"\n", 0, chunk.index(b"\0")) + 1
            raise InputError(f"{name}:{line}: a NUL byte; this is not a text file")
        whole, newline, rest = chunk.rpartition(b"\n")
        if newline:
            yield _unmarked(bytes(pending) + whole + newline)
            lines += chunk.count(b"\n")
            pending.clear()
        pending += rest
        if len(pending) > MAX_LINE_BYTES:
            raise InputError(f"{name}:{lines + 1}: the line is past the limit of {MAX_LINE_BYTES >> 20} MiB")
    if last := bytes(pending).removesuffix(b"\x1a"):  # DOS ends a file with Ctrl-Z
        yield _unmarked(last + b"\n")


def _unmarked(lines: bytes) -> bytes:
    """Drop byte-order marks, which `cat` leaves at the start of any line."""
    if lines.isascii():
        return lines
    return lines.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
