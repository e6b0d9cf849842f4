"""Sizes beyond which a file is refused. Read them as `limits.NAME` at the time of use, so that tests can lower them."""

MAX_BYTES = 200 * 10**9  # after decompression
MAX_EXPANSION = 250  # tables shrink about 3 to 30 times, and deflate can reach 1,030
EXPANSION_CHECKED_FROM = 50 * 10**6  # smaller files do no harm however well they shrink
MAX_NESTING = 3  # archives within archives
MAX_LINE_BYTES = 16 * 10**6
MAX_MULTILINE_CELL = 10**6  # characters of a quoted cell that holds line breaks
MAX_COLUMNS = 100_000
MAX_PARQUET_ROWS = 2 * 10**9
MAX_WORKBOOK_BYTES = 2 * 10**9  # a worksheet is held in memory, unlike text and Parquet
MAX_WORKSHEET_CELLS = 50 * 10**6
HEADER_ROWS = 100  # rows that are not empty, among which the header is sought

# Not limits on the file: how much of it is in memory at a time.
TOP_ROWS = 300  # the header is judged against these
BLOCK_BYTES = 8 * 2**20
BATCH_CELLS = 2**21
