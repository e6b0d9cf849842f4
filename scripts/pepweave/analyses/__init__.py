"""The table of analysis types. Each has a folder here, and a record that shared code asks for its traits."""

from pathlib import Path

from pepweave.analyses.record import AnalysisType
from pepweave.lazy import load
from pepweave.paths import RESOURCES, module_file

TYPES = {
    "differential": "pepweave.analyses.differential.record:DIFFERENTIAL",
    "pulldown": "pepweave.analyses.pulldown.record:PULLDOWN",
    "ratio": "pepweave.analyses.ratio.record:RATIO",
    "timecourse": "pepweave.analyses.timecourse.record:TIMECOURSE",
    "similarity": "pepweave.analyses.similarity.record:SIMILARITY",
    "compartments": "pepweave.analyses.similarity.record:COMPARTMENTS",
    "metaprotein": "pepweave.analyses.metaprotein.record:METAPROTEIN",
    "saved_model": "pepweave.analyses.metaprotein.record:SAVED_MODEL",
}
DEFAULT_TYPE = next(iter(TYPES))


def analysis_type(name: str) -> AnalysisType:
    """The record of a type. No other type's code is imported."""
    return load(TYPES[name])


def type_folders(names: tuple[str, ...] = ()) -> list[Path]:
    """The folders of the named types, or of all."""
    return list(dict.fromkeys(module_file(TYPES[name]).parent for name in names or TYPES))


def resource_folders(part: str, names: tuple[str, ...] = ()) -> list[Path]:
    """A folder of `resources/`, such as `report`, and its namesakes in the `resources/` of the types."""
    return [RESOURCES / part, *(folder / "resources" / part for folder in type_folders(names))]


def resource(part: str, name: str) -> Path:
    """The file of that name in one of the `resource_folders`."""
    paths = [folder / name for folder in resource_folders(part)]
    return next(filter(Path.is_file, paths), paths[0])
