"""The data files in an upload, which may be compressed or an archive, within the size limits."""

import bz2
import gzip
import lzma
import re
import tarfile
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any

from aerorisk.core.base import limits
from aerorisk.core.base.errors import AeroriskError, InputError
from aerorisk.core.storage.datakinds import ReadOptions, Source

DOCUMENT_BYTES = 200 * limits.MB
_DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7z": lzma.open}
_NOT_DATA = re.compile(
    r"(?i)(^|/)(__MACOSX/|\.[^/.]|(readme|licen[cs]e|thumbs\.db|desktop\.ini)[^/]*$)"
    r"|\.(png|jpe?g|gif|svg|pdf|md|html?|dae|docx?)$"
)
_DEEPEST_ARCHIVE = 4
# Real tables shrink about tenfold. A large file that shrank by this much is refused before it fills the disk.
_GREATEST_EXPANSION = 200


@dataclass(frozen=True)
class File:
    """One unpacked, seekable file. `notes` collects what was assumed or skipped in reading it."""

    name: str
    stream: IO[bytes]
    size: int
    options: ReadOptions
    notes: list[str] = field(default_factory=list)
    counts: dict[tuple[str, str], int] = field(default_factory=dict)

    def start(self, size: int, skip: int = 0) -> bytes:
        self.stream.seek(skip)
        head = self.stream.read(size)
        self.stream.seek(0)
        return head

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def count(self, number: int, noun: str, fate: str) -> None:
        """Add to a running total in the notes, such as "3 comment lines skipped"."""
        if number:
            before = self.counts.get((noun, fate), 0)
            self.counts[noun, fate] = before + number
            if before:
                self.notes.remove(count_note(before, noun, fate))
            self.note(count_note(before + number, noun, fate))


def count_note(number: int, noun: str, fate: str) -> str:
    return f"{counted(number, noun)} {fate}."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def files(source: Source) -> Iterator[File]:
    """Each data file in turn. A file stays open only until the next is asked for."""
    with (
        refusing(f"{source.name} is damaged or cut short, or cannot be opened"),
        source.path.open("rb") as stream,
    ):
        upload = File(source.name, stream, source.path.stat().st_size, source.options)
        found = _Unpacker(upload).unpacked(upload, 0)
        if (first := next(found, None)) is None:
            raise InputError(f"{source.name} is an archive with no data file in it")
        yield first
        yield from found


@contextmanager
def only_file(source: Source) -> Iterator[File]:
    found = files(source)
    first = next(found)
    yield first
    if second := next(found, None):
        raise InputError(f"{source.name} holds several files ({first.name}, {second.name}): give one")


@contextmanager
def refusing(reason: str) -> Iterator[None]:
    """Turn a library's error into a refusal. Libraries raise nearly every kind of error on a damaged file."""
    try:
        yield
    except AeroriskError:
        raise
    except Exception as error:
        raise InputError(f"{reason} ({str(error)[:100]})") from error


def check_whole(file: File, size: int) -> None:
    """Refuse a document that is too large to be parsed in one piece."""
    if size > DOCUMENT_BYTES:
        raise InputError(
            f"{file.name} is over {DOCUMENT_BYTES // limits.MB:,} MB, the limit for this format; "
            "larger tables can be CSV, Parquet or a JSON list of records"
        )


@dataclass
class _Unpacker:
    """Counts the files and bytes unpacked from one upload."""

    upload: File
    members: int = 0
    unpacked_bytes: int = 0

    def unpacked(self, file: File, depth: int) -> Iterator[File]:
        if depth > _DEEPEST_ARCHIVE:
            raise InputError(f"{self.upload.name} has archives nested more than {_DEEPEST_ARCHIVE} deep")
        members = self._members(file)
        if members is None:
            yield file
        for path, packed in members or ():
            with packed, tempfile.SpooledTemporaryFile(16 * limits.MB) as copy:
                while block := packed.read(limits.MB):
                    self._add_bytes(copy.write(block))
                name = re.split(r"[/\\]", path)[-1][:200].encode(errors="replace").decode()
                yield from self.unpacked(File(name, copy, copy.tell(), file.options), depth + 1)

    def _members(self, file: File) -> Iterable[tuple[str, Any]] | None:
        """The name and stream of each member, or None if the file is not packed."""
        head = file.start(512)
        if decompress := _DECOMPRESSORS.get(head[:3]):
            return [(file.name, decompress(file.stream))]
        if head[257:262] == b"ustar":
            tar = tarfile.TarFile(fileobj=file.stream)
            kept = (each for each in tar if self._is_data(each.name) and each.isfile())
            return ((each.name, tar.extractfile(each)) for each in kept)
        if not head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return None
        # ZipFile reads the whole directory, which ends the file, so its entries are counted first.
        self._check_members(file.start(4 * limits.MB, max(file.size - 4 * limits.MB, 0)).count(b"PK\x01\x02"))
        archive = zipfile.ZipFile(file.stream)
        if {"xl/workbook.xml", "META-INF/manifest.xml"} & set(archive.namelist()):
            return None
        if any(each.flag_bits & 1 for each in archive.infolist()):
            raise InputError(f"{file.name} is protected by a password: unpack it first")
        entries = [each for each in archive.infolist() if self._is_data(each.filename) and each.file_size]
        return ((each.filename, archive.open(each)) for each in entries)

    def _is_data(self, path: str) -> bool:
        self.members += 1
        self._check_members(self.members)
        return not _NOT_DATA.search(path)

    def _check_members(self, count: int) -> None:
        if count > limits.ARCHIVE_MEMBERS:
            raise InputError(f"{self.upload.name} holds more than {limits.ARCHIVE_MEMBERS:,} files")

    def _add_bytes(self, size: int) -> None:
        self.unpacked_bytes += size
        allowed = min(max(self.upload.size * _GREATEST_EXPANSION, DOCUMENT_BYTES), limits.UNPACKED_BYTES)
        if self.unpacked_bytes > allowed:
            why = f", over {_GREATEST_EXPANSION} times its size" if allowed < limits.UNPACKED_BYTES else ""
            raise InputError(f"{self.upload.name} unpacks to more than {allowed // limits.MB:,} MB{why}")
