"""The sizes of files that dant accepts. docs/formats.md states them."""

FILE_BYTES = 4 << 30
WORKBOOK_BYTES = 512 << 20
# Rows times columns of a sheet, empty cells included.
WORKBOOK_CELLS = 20_000_000
