"""Results of earlier settings, which would pass for current ones."""

from collections.abc import Collection
from pathlib import Path

from pepweave.result_tables import ALL_TABLES


def remove_leftovers(folder: Path, *, tables: Collection[str], variants: Collection[str]) -> None:
    """Remove the tables that an analysis no longer makes, and those of variants that it no longer has.

    They go by name, because a user may keep other files in the results folder.
    """
    for table in set(ALL_TABLES) - set(tables):
        (folder / f"{table}.tsv").unlink(missing_ok=True)
    for variant in (folder / "variants").glob("*/"):
        if variant.name not in variants:
            remove_leftovers(variant, tables=(), variants=())
            if not any(variant.iterdir()):
                variant.rmdir()
