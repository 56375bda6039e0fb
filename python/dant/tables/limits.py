"""The sizes of files that dant accepts. docs/formats.md states them."""

from dant.errors import InputError

FILE_BYTES = 4 << 30
JSON_PROBLEM_BYTES = 512 << 20
WORKBOOK_BYTES = 512 << 20
# The most cells (rows times columns, empty ones included) of a workbook's opened sheets, and of any
# other table.
WORKBOOK_CELLS = 20_000_000
TABLE_CELLS = 200_000_000
# The most time windows in one cell.
WINDOWS = 100


def require_file(size: int) -> None:
    if size > FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {FILE_BYTES >> 30} GiB")


def require_cells(rows: int, columns: int, most: int = TABLE_CELLS) -> None:
    if rows * columns > most:
        raise InputError(
            f"{rows:,} rows of {columns:,} columns are more than the limit of {most:,} cells"
        )


def require_json_problem(size: int) -> None:
    if size > JSON_PROBLEM_BYTES:
        raise InputError(f"the JSON is larger than the limit of {JSON_PROBLEM_BYTES >> 20} MiB")
