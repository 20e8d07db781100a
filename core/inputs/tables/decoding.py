"""A file's text, in the encoding that charset-normalizer finds or the analyst names."""

import codecs
import io
import re
from collections.abc import Iterator

from charset_normalizer import from_bytes
from charset_normalizer.utils import any_specified_encoding

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables.unpacking import File, check_whole, refusing
from aerorisk.core.storage.datakinds import NeedsOptionsError, Preview

BLOCK_BYTES = 8_000_000
# Left to choose among all code pages, charset-normalizer takes a table with a few accents for Chinese.
_UNICODE, _WESTERN = ("utf_32", "utf_16", "utf_8"), "cp1252"
# Western text has single accents. Runs of such bytes are another alphabet, or UTF-8 mixed in.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]")


def whole_text(file: File) -> str:
    check_whole(file, file.size)
    return "".join(blocks(file))


def opening(file: File, size: int = 4096) -> str:
    """The first characters, by which formats are told apart."""
    head = file.start(size).decode(_encoding(file, file.start(4)) or "utf_8", errors="replace")
    return _cleaned(head.replace("\r\n", "\n").replace("\r", "\n")).lstrip()


def blocks(file: File) -> Iterator[str]:
    """The text in pieces, with every line end as a line feed."""
    if not file.size:
        raise InputError(f"{file.name} is empty")
    sample = next((block for block in raw_blocks(file) if not block.isascii()), b"")
    # A full block may end in the middle of a character.
    encoding = _encoding(file, sample.rstrip(bytes(range(128, 256))) if sample[BLOCK_BYTES - 1 :] else sample)
    is_western = encoding == _WESTERN and not file.options.encoding
    if encoding is None or (is_western and _NOT_WESTERN.search(sample)):
        raise _ask_encoding(file, sample)
    if is_western:
        file.note("The text is not UTF-8; accents were read as Western European (cp1252).")
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
    for block in raw_blocks(file):
        try:
            yield _cleaned(decoder.decode(block, final=len(block) < BLOCK_BYTES))
        except UnicodeError as error:
            raise _ask_encoding(file, block) from error


def raw_blocks(file: File) -> Iterator[bytes]:
    return (file.start(BLOCK_BYTES, skip) for skip in range(0, file.size, BLOCK_BYTES))


def _encoding(file: File, sample: bytes) -> str | None:
    """The analyst's choice, unless the file has a byte-order mark; otherwise the first that fits."""
    likely = [*_UNICODE, any_specified_encoding(sample) or _WESTERN, _WESTERN]
    likely += ["utf_16_le", "utf_16_be"] if b"\0" in sample else []
    fitting = from_bytes(sample, cp_isolation=likely, threshold=1)
    best = min(fitting, key=lambda each: likely.index(each.encoding), default=None)
    if (named := file.options.encoding) and not (best and best.bom):
        with refusing(f"{file.name}: {named!r} is not a known encoding; try utf-8 or cp1252"):
            b"text".decode(named, errors="replace")
            if re.search("escape|punycode|utf-7", codecs.lookup(named).name):
                raise LookupError("it is not a code page")
        return named
    return best.encoding if best else None


def _cleaned(text: str) -> str:
    """Without byte-order marks, the NULs that pad fixed-width exports, and the Ctrl-Z that ends DOS files."""
    return text.replace("\ufeff", "").replace("\x00", "").replace("\x1a", "")


def _ask_encoding(file: File, sample: bytes) -> InputError:
    guess = from_bytes(sample[:100_000]).best()
    if b"\0" in sample[:4096] and not guess:
        return InputError(f"{file.name} is not text, .xlsx or Parquet, nor a zip of them: save it as one")
    example = f' (perhaps "{guess.encoding}")' if guess else ""
    message = f"{file.name} is not UTF-8 text: save it as UTF-8, or set encoding to its code page{example}"
    return NeedsOptionsError(message, Preview(summary=message))
