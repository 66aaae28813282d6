"""The zip archive of an OMF 2 file, which holds an index as gzipped JSON and arrays as Parquet."""

import gzip
import io
import json
import re
import zipfile
from typing import Any, BinaryIO

import polars as pl

from pitviz.readers.formats.omf.parquet_size import unpacked_size
from pitviz.readers.formats.omf.project import MAX_ARRAY_BYTES, MAX_INDEX_BYTES, Damaged, too_large
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError
from pitviz.support.size_limits import require_memory

_INDEX, _DRAFT_INDEX = "index.json.gz", "project.json"
_VERSION = re.compile(rb"Open Mining Format (\d{1,3})\.\d")
# An array of few rows cannot need the whole of MAX_ARRAY_BYTES, so it is refused much sooner.
_BYTES_A_ROW, _SPARE_BYTES = 1000, 10_000_000


class Archive:
    def __init__(self, name: str, file: BinaryIO, report: Report) -> None:
        self.name, self._report = name, report
        self._zip = zipfile.ZipFile(file)

    def index(self) -> Any:
        self._check_version()
        packed = self._member(_INDEX, MAX_INDEX_BYTES, "its index")
        text = gzip.GzipFile(fileobj=io.BytesIO(packed)).read(MAX_INDEX_BYTES + 1)
        self._check_size(len(text), MAX_INDEX_BYTES, "its index")
        return json.loads(text)

    def frame(self, array: Any, most: int, what: str) -> pl.DataFrame:
        """Return an array that the index names, unless it has more than ``most`` rows."""
        self._report()
        if (count := array["item_count"]) > most:
            raise too_large(self.name, what, f"{most:,} entries")
        limit = min(MAX_ARRAY_BYTES, _SPARE_BYTES + _BYTES_A_ROW * count)
        data = self._member(array["filename"], limit, what)
        rows, size = unpacked_size(data)
        if rows != count:
            raise Damaged(f"{what} has {rows:,} entries in place of {count:,}")
        self._check_size(size, limit, what)
        schema = pl.read_parquet_schema(io.BytesIO(data))
        if any(kind.is_nested() for kind in schema.values()):
            raise Damaged
        self._check_size(8 * rows * len(schema), MAX_ARRAY_BYTES, what)
        require_memory(size + 24 * rows * len(schema), self.name)
        frame = pl.read_parquet(io.BytesIO(data))
        if len(frame) != count:
            raise Damaged
        for texts in frame.select(pl.col(pl.String)):  # one long text may stand in every row
            self._check_size(int(texts.str.len_bytes().cast(pl.Int64).sum()), limit, what)
        return frame

    def _member(self, filename: str, limit: int, what: str) -> bytes:
        try:
            member = self._zip.getinfo(filename)
        except KeyError:
            raise Damaged(f"{what} is missing") from None
        # Python unpacks the other methods without a limit.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Damaged("it was packed again in a way that the format does not allow")
        self._check_size(member.file_size, limit, what)
        require_memory(member.file_size, self.name)
        with self._zip.open(member) as stream:
            return stream.read(member.file_size + 1)

    def _check_size(self, size: int, limit: int, what: str) -> None:
        if size > limit:
            raise too_large(self.name, what, f"{limit / 1e6:,.0f} MB")

    def _check_version(self) -> None:
        members = self._zip.namelist()
        if (stated := _VERSION.match(self._zip.comment)) and int(stated[1]) > 2:
            raise InputError(
                f"{self.name} is in OMF {int(stated[1])}, and pitviz reads only OMF 1 and OMF 2. "
                "Export it in one of those."
            )
        if _INDEX in members:
            return
        if _DRAFT_INDEX in members:
            raise InputError(
                f"{self.name} is in an abandoned draft of OMF 2, which pitviz cannot read. "
                "Export it as OMF 1, or from a program that writes the released OMF 2."
            )
        raise InputError(
            f"{self.name} is a zip archive, but not an OMF file. Unpack it, and choose the file "
            "inside."
        )
