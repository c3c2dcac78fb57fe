"""Sizes past which input is refused. Each is far above real use."""

FILE_BYTES = 50_000_000
WORKBOOK_BYTES = 200_000_000
ARCHIVE_BYTES = 2_000_000_000
ARCHIVE_DEPTH = 30
TABLE_ROWS = 500_000
TABLE_COLUMNS = 2_000
TABLE_CELLS = 5_000_000
SHEET_ROWS = 1_048_576
FORMATTED_CELLS = 100_000_000
DOWNLOAD_BYTES = 1_000_000_000
DOWNLOAD_ROWS = 5_000_000
"""For RMIS downloads and CAS exports as text."""
FISHERIES = 2_000
FOLDER_FILES = 10_000
FIRST_YEAR = 1900
LAST_YEAR = 2200
LARGEST_NUMBER = 1e15

FEW_FISH = 20
"""With fewer estimated recoveries than this, a brood may well have none at an age by chance."""
