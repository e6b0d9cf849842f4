"""Whether the "H" of "Intensity H" is a metabolic label or an experiment's name. The sheet knows best."""

from collections.abc import Collection, Sequence

from pepweave.io.readers.export import RATIOS
from pepweave.io.readers.formats.quantities import Column
from pepweave.io.tables import header_key


def names_a_run(columns: Sequence[Column], wanted: Collection[str]) -> bool:
    return not {header_key(column.run) for column in columns if column.run}.isdisjoint(map(header_key, wanted))


def labels_are_runs(labelled: Sequence[Column], plain: Sequence[Column], wanted: Collection[str]) -> bool:
    """Choose between two readings of one header: as the labels of runs, and as runs without labels."""
    if not labelled or not plain or names_a_run(labelled, wanted):
        return False
    if names_a_run(plain, wanted):
        return True
    if any(column.channel in RATIOS for column in labelled):
        return False
    # In a labelled search, every other column of the quantity is a run's total over its labels.
    positions, runs = {column.position for column in labelled}, {column.run for column in labelled}
    of_labels = {column.run for column in plain if column.position in positions}
    strangers = {column.run for column in plain} - of_labels - runs - {""}
    return len(strangers) >= len(runs)
