"""Reading a dataset, from files or from objects in memory."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any, TypeAlias

import pandas as pd

from pepweave.api.annotated import is_anndata, tables_of
from pepweave.api.keywords import Call, as_config
from pepweave.errors import InputError
from pepweave.io.sheets.dataset import read_dataset
from pepweave.io.tables.frames import NamedFrame
from pepweave.matrix import Matrix, Message
from pepweave.plan.config.conform import conform
from pepweave.plan.config.schema import analysis_schema, analysis_types, schema
from pepweave.plan.config.source import Source
from pepweave.plan.files import check_file, expand_home
from pepweave.plan.plan import FILE_KEYS

TableLike: TypeAlias = str | PathLike[str] | pd.DataFrame


@dataclass(frozen=True, repr=False)
class Data:
    """A dataset as it was read, joined to its sample sheet and not yet filtered.

    Attributes
    ----------
    matrix
        Its log2 values, with the tables `features` and `samples`.
    name
        What results call it, as the key under `datasets` does in a config.
    fasta
        The file of its proteins' sequences, if one was given.
    """

    matrix: Matrix
    name: str = "data"
    fasta: str | None = None

    @property
    def samples(self) -> pd.DataFrame:
        """The sample sheet, with a row for each sample after fractions and technical replicates were merged."""
        return self.matrix.samples

    @property
    def messages(self) -> list[Message]:
        """What the reader did, and its warnings."""
        return list(self.matrix.messages)

    def to_frame(self) -> pd.DataFrame:
        """The log2 values, with a column for each sample and the index `feature`, `protein`, `gene`.

        A labelled run has one column, the sum of its labels. `matrix.layers` has each label's own values.
        """
        index = pd.MultiIndex.from_frame(self.matrix.features[["feature", "protein", "gene"]])
        return pd.DataFrame(self.matrix.values, index, self.matrix.sample_names)

    def __repr__(self) -> str:
        matrix = self.matrix
        proteins = matrix.features["protein"].replace("", None).nunique()
        size = f"{len(matrix.features):,} features of {proteins:,} proteins in {len(matrix.samples):,} samples"
        lines = [f"pepweave data: {size}, with {1 - matrix.observed.mean():.0%} gaps"]
        lines += [f"Sheet: {', '.join(matrix.samples.columns)}"]
        return "\n".join([*lines, *(f"{each.level.capitalize()}: {each.text}" for each in matrix.messages)])


def read(
    path: TableLike | Sequence[TableLike] | Any,
    samples: TableLike | None = None,
    *,
    name: str = "data",
    layer: str | None = None,
    **keys: Any,
) -> Data:
    """Read a search engine's export and join it to its sample sheet, as the workflow's first step does.

    Parameters
    ----------
    path
        The export or a list of exports, each a path or a DataFrame with the file's columns. Or a DataFrame of
        numbers alone, with a column for each sample and the proteins in its index. Or an AnnData of samples x features,
        whose `var` may have the columns `protein` and `gene`.
    samples
        The sample sheet, as a path or a DataFrame. An AnnData brings its own, in `obs`.
    name
        What results call this dataset.
    layer
        The layer of an AnnData to take in place of `X`.
    **keys
        A dataset's other keys in the config, such as `quantity` or `scale="log2"`. `annotation` may be a DataFrame.

    Returns
    -------
    The dataset, for `analyze`.

    Raises
    ------
    InputError
        For input that cannot be read, with the workflow's own message.

    Examples
    --------
    >>> folder = "resources/example/label_free"
    >>> data = read(f"{folder}/features.tsv", f"{folder}/samples.tsv")
    >>> data.to_frame().shape
    (2467, 8)
    """
    source, place = Call("pepweave.read"), ("datasets", name)
    _check_call(path, keys, source)
    if is_anndata(path):
        path, own_sheet, own_keys = tables_of(path, layer)
        samples, keys = own_sheet if samples is None else samples, own_keys | keys
    elif layer is not None:
        raise InputError("only an AnnData has layers. Leave `layer` out.", file=source.file)
    if samples is None:
        raise InputError("a sample sheet is needed. Give it as `samples`, a path or a DataFrame.", file=source.file)
    exports = list(path) if isinstance(path, list | tuple) else [path]
    numbers = [f" {number + 1}" if len(exports) > 1 else "" for number in range(len(exports))]
    if isinstance(samples, pd.DataFrame):
        samples = _with_sample_names(samples)
    if not keys.get("columns"):
        exports = [_with_identifiers(each, samples) if isinstance(each, pd.DataFrame) else each for each in exports]
    paths = [_named(each, f"the DataFrame{number}", source) for each, number in zip(exports, numbers, strict=True)]
    sheet = _named(samples, "the sample sheet", source)
    if isinstance(keys.get("annotation"), pd.DataFrame | PathLike):
        keys["annotation"] = _named(keys["annotation"], "the annotation", source)
    frames = {str(each): each for each in (*paths, sheet, keys.get("annotation")) if isinstance(each, NamedFrame)}
    settings = conform(as_config(keys, source) | {"path": paths, "samples": sheet}, schema("dataset"), place, source)
    expand_home(settings, FILE_KEYS)
    for key in filter(settings.get, FILE_KEYS):
        for file in settings[key] if key == "path" else [settings[key]]:
            if file not in frames:
                check_file(file, (*place, key), source)
    settings["path"] = [frames.get(file, file) for file in settings["path"]]
    settings |= {key: frames.get(settings[key], settings[key]) for key in ("samples", "annotation")}
    if len(set(settings["path"])) < len(settings["path"]):
        raise source.error((*place, "path"), "a file is listed twice. Remove one.")
    return Data(read_dataset(**settings), name, settings["fasta"])


def _check_call(path: object, keys: Iterable[str], source: Source) -> None:
    if isinstance(path, Data):
        raise InputError("these data have been read already. Give them to `pepweave.analyze`.", file=source.file)
    if isinstance(path, str | PathLike) and str(path).lower().endswith(".h5ad"):
        raise InputError("this is an AnnData. Open it with `anndata.read_h5ad`, and give that.", file=str(path))
    for key in (key for key in keys if key not in schema("dataset")["properties"]):
        if any(key in analysis_schema(kind)["properties"] for kind in analysis_types()):
            raise InputError(f"`{key}` belongs to an analysis. Give it to `pepweave.analyze`.", file=source.file)


def _with_sample_names(sheet: pd.DataFrame) -> pd.DataFrame:
    named = any(str(column).strip().casefold() == "sample" for column in sheet.columns)
    unnamed_index = sheet.index.name is None and sheet.index.inferred_type == "string"
    return sheet.rename_axis("sample") if unnamed_index and not named else sheet


def _with_identifiers(frame: pd.DataFrame, samples: object) -> pd.DataFrame:
    """A table of numbers that only its index names, as pandas users keep one, in our wide format."""
    if frame.columns.nlevels > 1:
        problem = "its columns have several levels. Keep the one that names the samples, with `droplevel`."
        raise InputError(problem, file="the DataFrame")
    naming = frame.columns.isin(["protein", "gene"])
    # A workbook's genes are "mixed" where some have become dates.
    is_named = frame.index.nlevels == 1 and frame.index.inferred_type in ("string", "mixed")
    if not is_named or not all(map(pd.api.types.is_numeric_dtype, frame.dtypes[~naming])):
        return frame
    if isinstance(samples, pd.DataFrame):
        names = samples.get("sample", samples.index)
        if len(names) and set(names) <= set(frame.index) - set(frame.columns):
            raise InputError("the samples are its rows, and must be its columns. Give `frame.T`.", file="the DataFrame")
    if frame.index.name not in (None, "feature", "protein"):  # it may be an engine's column, which a reader knows
        return frame
    identifiers = pd.DataFrame({name: frame.index for name in ("feature", "protein") if name not in frame.columns})
    return pd.concat([identifiers, frame.reset_index(drop=True)], axis=1)


def _named(table: object, name: str, source: Source) -> str:
    if isinstance(table, pd.DataFrame):
        return NamedFrame.of(table, name)
    if not isinstance(table, str | PathLike):
        problem = f"the type `{type(table).__name__}` cannot be read. Give a path or a pandas DataFrame."
        raise InputError(problem, file=source.file)
    return str(table)
