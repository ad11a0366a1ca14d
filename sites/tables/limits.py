"""How much a table may hold."""

from sites.errors import InputError

MEGABYTE = 1024 * 1024
MAX_BYTES = 20 * MEGABYTE
MAX_ROWS = 100_000
MAX_ROWS_ABOVE_DATA = 50  # titles, the header and a row of units
MAX_LINES = 1_100_000  # empty ones too: a spreadsheet may save all 1,048,576 of its rows
MAX_COLUMNS = 256
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_WORKBOOK_CELLS = 10_000_000
WORKBOOK_MEMORY_BYTES = 1536 * MEGABYTE
WORKBOOK_SECONDS = 120

TOO_LARGE = f"The file is larger than the limit of {MAX_BYTES // MEGABYTE} MB."
TOO_MANY_ROWS = f"The table has more rows than the limit of {MAX_ROWS:,}."
TOO_MANY_COLUMNS = f"The table has more columns than the limit of {MAX_COLUMNS}."


def check_size(size_bytes: int) -> None:
    if size_bytes > MAX_BYTES:
        raise InputError(TOO_LARGE)
