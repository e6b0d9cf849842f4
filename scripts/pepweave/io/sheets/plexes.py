"""Which rows of a sheet are one isobaric mixture."""

import pandas as pd

from pepweave.errors import InputError
from pepweave.io.sheets.names import channel_key

# The sheet's own name for a sample that has a column in each of several plexes. Users have columns called "specimen".
SPECIMEN = "name_in_sheet"


def assign_plexes(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with their `plex`, where there are several, and with a name for a sample in each of its plexes."""
    _check_plexes(rows)
    return _split_by_plex(_with_plexes(rows))


def _check_plexes(rows: pd.DataFrame) -> None:
    """Check the column `plex`, in which a slip would put a channel over the reference of another mixture."""
    if "plex" not in rows or "channel" not in rows or (rows["plex"] == "").all():
        return
    rows = rows[rows["channel"] != ""]
    if (empty := rows["plex"] == "").any():
        raise InputError("this row has no `plex`. Fill it in on every row, or delete the column.", place=empty.idxmax())
    if "run" in rows:
        first = rows.groupby([name for name in ("file", "run") if name in rows])["plex"].transform("first")
        if (differs := (rows["plex"] != first) & (rows["run"] != "")).any():
            place = differs.idxmax()
            raise InputError(
                f'run "{rows["run"][place]}" is in the plex "{rows["plex"][place]}" here and in "{first[place]}" in '
                "an earlier row. All channels of a run are one plex, so correct the cell.",
                place=place,
            )
    first = rows.groupby(["plex", rows["channel"].map(channel_key)])["sample"].transform("first")
    if (differs := rows["sample"] != first).any():
        place = differs.idxmax()
        raise InputError(
            f'channel "{rows["channel"][place]}" of the plex "{rows["plex"][place]}" holds "{rows["sample"][place]}" '
            f'here and "{first[place]}" in an earlier row. If the runs are fractions or repeated injections of one '
            "mixture, give these rows one `sample` name and number them in a column `fraction` or "
            "`technical_replicate`. Otherwise give each run its own `plex`.",
            place=place,
        )


def _with_plexes(rows: pd.DataFrame) -> pd.DataFrame:
    """Infer the plexes: without a column `plex`, runs that carry the same samples in the same channels are one."""
    where = [name for name in ("file", "run") if name in rows]
    if "plex" in rows or "channel" not in rows or not where or (rows["channel"] == "").any():
        return rows
    runs = rows.assign(channel=rows["channel"].map(channel_key)).groupby(where, sort=False)
    loads = [frozenset(zip(run["channel"], run["sample"], strict=True)) for _, run in runs]
    if max(map(len, loads)) == 1:  # `run` names each channel's own column
        return rows
    # A run that lists only some of another's channels belongs to the same plex.
    fullest = [max((other for other in dict.fromkeys(loads) if load <= other), key=len) for load in loads]
    numbers = {load: number for number, load in enumerate(sorted(set(fullest), key=sorted), 1)}
    if len(numbers) == 1:
        return rows
    return rows.assign(plex=[f"plex{numbers[fullest[run]]}" for run in runs.ngroup()])


def _split_by_plex(rows: pd.DataFrame) -> pd.DataFrame:
    """Name a sample apart in each of its plexes.

    A sample in several plexes gets a column in each: they cannot be merged before they are normalized.
    """
    if "plex" not in rows:
        return rows
    spread = rows.groupby("sample")["plex"].transform("nunique") > 1
    if not spread.any():
        return rows
    names = rows["sample"].mask(spread, rows["sample"] + " (" + rows["plex"] + ")")
    return rows.assign(**{SPECIMEN: rows["sample"], "sample": names})
