"""A file's bytes, unpacked and within limits, and its text."""

import gzip
import io
import zipfile
import zlib
from functools import cached_property
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.tables.decoding import decode
from cpop_engine.formats.tables.progress import LOADING, checkpoint

MAX_BYTES = 400_000_000  # on disk, and again unpacked: the most rows, at 200 bytes each
_GZIP = b"\x1f\x8b"
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
_DAMAGED = (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile)


class Source:
    """A file to read. Nothing is read until it is asked for, and nothing twice."""

    def __init__(self, path: Path, encoding: str = "") -> None:
        self.path = path
        self.name = path.name or str(path)
        self._encoding = encoding

    @cached_property
    def data(self) -> bytes:
        """The bytes, unpacked if the file is gzipped or is a zip of one file."""
        try:
            if self.path.stat().st_size > MAX_BYTES:
                raise self._too_large()
            with self.path.open("rb") as file:
                data = self._read(file)
        except FileNotFoundError:
            raise CpopError(f"{self.path} does not exist. Check its name and folder.") from None
        except (OSError, ValueError) as error:
            reason = "it is a folder" if self.path.is_dir() else getattr(error, "strerror", None) or error
            raise CpopError(f"{self.path} cannot be read: {reason}. Choose a file that you can open.") from None
        try:
            return self._unpacked(data)
        except _DAMAGED:
            raise CpopError(f"{self.name} is damaged, cut short or locked by a password. Save it again.") from None

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith((_ZIP, _OLD_EXCEL))

    @cached_property
    def _decoded(self) -> tuple[str, str]:
        return decode(self.data, self.name, self._encoding)

    @property
    def text(self) -> str:
        return self._decoded[0]

    @property
    def guessed_encoding(self) -> str:
        """The code page that the text was taken to be in, where the file did not show its encoding for certain."""
        return "" if self.is_workbook else self._decoded[1]

    def _unpacked(self, data: bytes) -> bytes:
        if data.startswith(_GZIP):
            self._read(gzip.GzipFile(fileobj=io.BytesIO(data)), keep=False)
            data = gzip.decompress(data)
        return self._unzipped(data) if data.startswith(_ZIP) else data

    def _unzipped(self, data: bytes) -> bytes:
        """A workbook as it is, or else the one file of an archive, as statistics offices pack theirs."""
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise self._too_large()
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                return data
            members = [member for member in archive.infolist() if _is_content(member)]
            if len(members) != 1:
                raise CpopError(f"{self.name} packs {len(members)} files. Unpack it, and open the one that you need.")
            inner = archive.read(members[0])
        if inner.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(inner)) as workbook:
                if sum(member.file_size for member in workbook.infolist()) > MAX_BYTES:
                    raise self._too_large()
        return inner

    def _read(self, file: io.BufferedIOBase, keep: bool = True) -> bytes:
        """All of a stream. Without `keep` it is only measured, so that refusing it takes no memory."""
        chunks = []
        size = 0
        while chunk := file.read(1 << 22):
            checkpoint(LOADING)
            size += len(chunk)
            if size > MAX_BYTES:
                raise self._too_large()
            if keep:
                chunks.append(chunk)
        return b"".join(chunks)

    def _too_large(self) -> CpopError:
        return CpopError(f"{self.name} holds more than {MAX_BYTES // 10**6} MB. Save a part of it, and open that.")


def _is_content(member: zipfile.ZipInfo) -> bool:
    name = member.filename.lower()
    return not (member.is_dir() or name.startswith(("__macosx", ".")) or "readme" in name)
