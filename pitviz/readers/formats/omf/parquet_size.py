"""How much a Parquet file unpacks to, found without unpacking it.

polars does not report this. The footer and the header of each page are in Thrift's compact
protocol, in which a record's fields are numbered. Parquet's parquet.thrift gives the numbers.
"""

import io
from collections.abc import Iterator
from typing import Any

_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _SET = range(1, 11)
_RECORD = 12
_LONG_LIST = 15  # stands for a length that follows

_ROW_GROUPS = 4  # in FileMetaData
_CHUNKS, _GROUP_ROWS = 1, 3  # in RowGroup
_DETAILS = 3  # in ColumnChunk
_CHUNK_BYTES, _FIRST_PAGE, _DICTIONARY_PAGE = 7, 9, 11  # in ColumnMetaData
_UNPACKED, _PACKED = 2, 3  # in PageHeader
_PAGE_KINDS, _PAGE_ENTRIES = (5, 7, 8), 1  # a PageHeader has one of these records, with a count


def unpacked_size(data: bytes) -> tuple[int, int]:
    """Return the rows and the unpacked bytes. A damaged file raises one of Python's own errors."""
    stream = io.BytesIO(data)
    stream.seek(len(data) - 8 - int.from_bytes(data[-8:-4], "little"))
    rows = size = packed = 0
    for group in _record(stream)[_ROW_GROUPS]:
        count = _natural(group[_GROUP_ROWS])
        rows += count
        for chunk in group[_CHUNKS]:
            packed += _natural(chunk[_DETAILS][_CHUNK_BYTES])
            if packed > len(data):
                raise ValueError("the columns overlap")
            for page in _pages(stream, chunk[_DETAILS]):
                size += _natural(page[_UNPACKED])
                kinds = (page[kind] for kind in _PAGE_KINDS if kind in page)
                # polars makes room for the entries that a page claims before it reads them.
                if any(_natural(k[_PAGE_ENTRIES]) > max(count, page[_UNPACKED]) for k in kinds):
                    raise ValueError("a page has too many entries")
    return rows, size


def _pages(stream: io.BytesIO, chunk: dict[int, Any]) -> Iterator[dict[int, Any]]:
    end = stream.seek(chunk.get(_DICTIONARY_PAGE) or chunk[_FIRST_PAGE]) + chunk[_CHUNK_BYTES]
    while stream.tell() < end:
        yield (page := _record(stream))
        stream.seek(_natural(page[_PACKED]), io.SEEK_CUR)


def _natural(number: int) -> int:
    if number < 0:
        raise ValueError("a count is negative")
    return number


def _record(stream: io.BytesIO) -> dict[int, Any]:
    fields: dict[int, Any] = {}
    number = 0
    while head := stream.read(1)[0]:
        step, kind = divmod(head, 16)
        number = number + step if step else _value(stream, _I16)
        fields[number] = kind == _TRUE if kind in (_TRUE, _FALSE) else _value(stream, kind)
    return fields


def _value(stream: io.BytesIO, kind: int) -> Any:
    if kind in (_I16, _I32, _I64):
        folded = _varint(stream)
        return (folded >> 1) ^ -(folded & 1)
    if kind in (_TRUE, _FALSE, _BYTE):
        return stream.read(1)[0]
    if kind == _DOUBLE:
        return stream.read(8)[7]  # the number is not needed, only that it is whole
    if kind == _BINARY:
        return stream.read(_varint(stream))
    if kind in (_LIST, _SET):
        count, item = divmod(stream.read(1)[0], 16)
        count = _varint(stream) if count == _LONG_LIST else count
        return [_value(stream, item) for _ in range(count)]
    if kind == _RECORD:
        return _record(stream)
    raise ValueError("a field is of an unknown type")


def _varint(stream: io.BytesIO) -> int:
    number = 0
    for shift in range(0, 70, 7):
        more, digits = divmod(stream.read(1)[0], 128)
        number |= digits << shift
        if not more:
            return number
    raise ValueError("a number is too long")
