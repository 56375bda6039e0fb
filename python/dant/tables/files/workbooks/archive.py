"""The zipped XML of .xlsx and .ods workbooks, read piece by piece."""

import io
from collections.abc import Callable
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

from dant.errors import InputError
from dant.tables import limits

PIECE = 1 << 20

Attributes = dict[str, str]


def open_archive(data: bytes) -> ZipFile:
    archive = ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > limits.WORKBOOK_BYTES:
        raise InputError(
            f"the workbook unpacks to {unpacked >> 20:,} MiB, above the limit of"
            f" {limits.WORKBOOK_BYTES >> 20} MiB; save the sheet as CSV"
        )
    return archive


def require_few(archive: ZipFile, member: str, tag: bytes) -> None:
    """Counts a member's cells or texts by their `tag`, which is much quicker than parsing. It also
    finds a member that is longer than the archive says."""
    count = 0
    with archive.open(member) as file:
        while piece := file.read(PIECE):
            count += piece.count(tag)
            if count > limits.WORKBOOK_CELLS:
                raise InputError(
                    f"the workbook has more than the limit of {limits.WORKBOOK_CELLS:,} cells"
                )


def new_parser() -> Any:
    def refuse(*_: object) -> None:
        raise ValueError("its XML has a document type")

    parser = expat.ParserCreate()
    parser.buffer_text, parser.StartDoctypeDeclHandler = True, refuse
    return parser


def elements(archive: ZipFile, member: str, visit: Callable[[str, Attributes], None]) -> None:
    """Shows `visit` each element of a member, without the prefixes of its names."""
    parser = new_parser()
    parser.StartElementHandler = lambda tag, given: visit(
        local(tag), {local(name): value for name, value in given.items()}
    )
    with archive.open(member) as file:
        parser.ParseFile(file)


def local(name: str) -> str:
    return name.rpartition(":")[2]
