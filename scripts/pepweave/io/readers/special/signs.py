"""The rows by which Olink's, SomaScan's and GCT files are known."""

import re
from collections.abc import Iterable, Sequence

_OLINK_ID = re.compile(r"OID\d+", re.IGNORECASE)
_SPACERS = re.compile(r"[\s_.]")


def panel_format(rows: Iterable[Sequence[str]]) -> str | None:
    """The format that the top rows of a file show, if it is one of the three."""
    for cells in rows:
        if is_gct_version(cells):
            return "gct"
        if cells and cells[0].upper() in ("^HEADER", "^COL_DATA", "^ROW_DATA", "^TABLE_BEGIN"):
            return "somascan"
        if is_olink_ids(cells) or is_olink_header(cells):
            return "olink"
    return None


def is_gct_version(cells: Sequence[str]) -> bool:
    return bool(cells) and cells[0] in ("#1.2", "#1.3") and not any(cells[1:])


def is_olink_ids(cells: Sequence[str]) -> bool:
    """Whether this is the wide layout's row of assays."""
    return bool(cells) and _key(cells[0]) == "olinkid" and any(map(_OLINK_ID.fullmatch, cells))


def is_olink_header(cells: Sequence[str]) -> bool:
    """Whether this is the long layout's header."""
    if "olink" not in "".join(cells).lower():
        return False
    keys = set(map(_key, cells))
    return {"olinkid", "sampleid"} <= keys and ("npx" in keys or {"assay", "uniprot"} <= keys)


def _key(cell: str) -> str:
    return _SPACERS.sub("", cell).lower()
