"""What an analysis gives back."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from functools import cached_property
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from pepweave.api.annotated import anndata_of
from pepweave.api.running import JobRunner, OnDemand
from pepweave.assessment.summary.labelled import find_labelled
from pepweave.errors import InputError, suggest
from pepweave.lazy import load
from pepweave.matrix import Matrix, Message
from pepweave.messages import MESSAGE_TABLES
from pepweave.output.publishing.annotated import annotated_parts
from pepweave.paths import unique_name
from pepweave.plan.analysis import Analysis
from pepweave.plan.jobs import Output
from pepweave.plan.result_jobs import analysis_jobs, outputs_in

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_SHOWN, _COLUMNS_SHOWN = 5, 9
_OTHER_FORMATS = {".csv", ".xlsx", ".xls", ".parquet", ".h5ad", ".gz", ".zip"}


class Result:
    """The results of one analysis. Each part is computed once, when it is first looked up.

    Attributes
    ----------
    tables
        A DataFrame for each result file, by its stem, such as `differential` or `pca`. docs/results.md lists them.
    variants
        Where a step is a list of methods: each combination's own tables, by its name. `tables` are the first's.
    steps
        What each step made, by its role, such as the matrices `filtered`, `normalized` and `tested`.
    settings
        Every key of the analysis, the defaults included.
    analysis
        Its plan.

    Examples
    --------
    >>> import pepweave
    >>> folder = "resources/example/label_free"
    >>> result = pepweave.analyze(f"{folder}/features.tsv", samples=f"{folder}/samples.tsv")
    >>> "volcano_treated_vs_control" in result.figures
    True
    """

    def __init__(self, analysis: Analysis, matrices: Mapping[str, Matrix], *, seed: int) -> None:
        self.analysis, self.settings = analysis, analysis.settings
        self._runner, jobs = JobRunner(matrices), analysis_jobs(analysis, seed)
        self._made = outputs_in(analysis.folder, jobs)
        self._drawing = self._made.pop("index").job
        self.tables = self._tables(self._made)
        folders = list(analysis.outcomes().items())[1:]
        self._made_by_variant = {variant.name: outputs_in(folder, jobs) for folder, variant in folders}
        self.variants = {name: self._tables(made) for name, made in self._made_by_variant.items()}
        self.steps: Mapping[str, Any] = OnDemand(analysis.steps, self._runner.value)

    def _tables(self, made: Mapping[str, Output]) -> Mapping[str, pd.DataFrame]:
        tables = {name: output for name, output in made.items() if output.path.endswith(".tsv")}
        return OnDemand(tables, self._runner.table)

    @cached_property
    def messages(self) -> list[Message]:
        """What each step did and all warnings, those of the quality checks last. Each has a `level` and a `text`."""
        told = pd.concat([self._runner.result(self._made[name]) for name in MESSAGE_TABLES if name in self._made])
        checks = self._runner.result(self._made["warnings"])
        of_sets = self.tables["collections"]["warning"].unique() if "collections" in self.tables else ()
        warnings = [*filter(None, of_sets), self._labels_warning(), *checks["text"]]
        return [*map(Message, told["level"], told["text"]), *(Message("warning", text) for text in warnings if text)]

    def _labels_warning(self) -> str:
        if not (labels := self.settings["labels"]):
            return ""
        listings = {name: self._runner.value(self._made[name]) for name in self.analysis.traits.listings}
        return find_labelled(labels, listings, kind=self.analysis.kind).warning

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """A matplotlib figure for each file in `figures/`, by its stem. A notebook shows it; `savefig` saves it."""
        from pepweave.output.figures.canvas import house_style
        from pepweave.output.figures.folder import all_plots

        taken: set[str] = set()
        warn = logging.getLogger("pepweave").warning
        with house_style():
            plots = all_plots(**self._runner.inputs(self._drawing), **self._drawing.settings, warn=warn)
            return {unique_name(plot.name, taken): plot.figure for plot in plots}

    def save(self, name: str, path: str | PathLike[str], *, variant: str | None = None) -> None:
        """Write one result as the workflow would.

        Parameters
        ----------
        name
            A table's name, or `model` for the fitted model of a metaprotein analysis.
        path
            The file to write. One that exists is replaced. A table is written as tab-separated text.
        variant
            One of `variants`, to write its result in place of the first one's.
        """
        if variant is not None and variant not in self.variants:
            raise InputError(f'this analysis has no variant "{variant}". {suggest(variant, self.variants)}')
        made = self._made if variant is None else self._made_by_variant[variant]
        if name not in made:
            raise InputError(f'this analysis has no result "{name}". {suggest(name, made)}')
        output, file = made[name], Path(path).expanduser()
        form = output.job.form(name)
        if file.is_dir() or file.suffix.lower() in _OTHER_FORMATS - {form.suffix}:
            problem = f'this writes one {form.suffix} file. Give a name such as "{name}{form.suffix}".'
            others = " For other formats use pandas, as in `result.tables[name].to_csv(path)`." * (name in self.tables)
            raise InputError(problem + others, file=file)
        load(form.write)(self._runner.result(output), file)

    def to_anndata(self) -> Any:
        """The values that were tested, with the results beside them. It needs the package anndata.

        Returns
        -------
        An AnnData of samples x rows of `abundances`. `obs` is the sheet, `var` has `id`, `protein` and `gene`, `varm`
        has the results of each contrast, test or screen, and `uns["pepweave"]` has the main tables whole.
        The layer `adjusted` holds `abundances_adjusted`, if there is one.
        """
        tables = {name: self._runner.result(self._made[name]) for name in self.analysis.annotated_tables}
        return anndata_of(annotated_parts(tables, kind=self.analysis.kind, numeric=self.analysis.numeric))

    def __getstate__(self) -> dict[str, Any]:
        """Some figures cannot be pickled, and all can be drawn again."""
        return {name: value for name, value in vars(self).items() if name != "figures"}

    def __repr__(self) -> str:
        warnings = (f"Warning: {text}" for text in self._warnings())
        return "\n".join([*self._headlines(), *warnings, self._top().to_string(index=False), self._contents()])

    def _repr_html_(self) -> str:
        title, *findings = map(escape, self._headlines())
        items = [*findings, *(f"<b>Warning:</b> {escape(text)}" for text in self._warnings())]
        listed = "".join(f"<li>{item}</li>" for item in items)
        return (
            f"<p><b>{title}</b></p><ul>{listed}</ul>{self._top().to_html(index=False)}<p>{escape(self._contents())}</p>"
        )

    def _headlines(self) -> list[str]:
        traits = self.analysis.traits
        title = f"{traits.title} analysis of {len(self.steps['tested'].samples):,} samples"
        if traits.summary is None:
            return [title]
        listings = {name: self._runner.value(self._made[name]) for name in traits.listings}
        hits = traits.summary.load().hits(listings)
        return [title, *(f"{name}: {len(ids):,} {'hit' if len(ids) == 1 else 'hits'}" for name, ids in hits)]

    def _warnings(self) -> list[str]:
        return [message.text for message in self.messages if message.level == "warning"]

    def _top(self) -> pd.DataFrame:
        top = self._runner.result(self._made[self.analysis.traits.listings[0]]).head(_ROWS_SHOWN)
        return top.loc[:, (top.notna() & top.ne("")).any()].iloc[:, :_COLUMNS_SHOWN]

    def _contents(self) -> str:
        return f"Tables: {', '.join(self.tables)}"
