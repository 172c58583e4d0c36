"""The limits that keep reading quick and its memory bounded."""

MEGABYTE = 1024 * 1024

MAX_FILE_BYTES = 25 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
"""What a zip, a gzip or an xlsx workbook may unpack to."""
MAX_ROWS = 1_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 12_000_000
"""Rows times columns of a text table."""
MAX_SHEET_CELLS = 4_000_000
"""Rows times columns of all the sheets of a workbook, whose cells each take far more memory."""
MAX_LINE_LENGTH = 200_000
MAX_PARTS = 1_000
"""Files in an archive, or sheets in a workbook."""
MAX_CONVERSION_MEMORY = 768 * MEGABYTE
"""What the process that opens a workbook, or a Parquet, Stata or large JSON file, may take."""
MAX_CONVERSION_SECONDS = 30
