"""How the first release's rules and scripts were wired, for a user's own Snakefile or script that builds on it."""

from collections.abc import Callable, Collection, Iterable
from operator import attrgetter
from pathlib import Path, PurePath
from typing import Any

from pepweave.io.storage.files import write_tsv
from pepweave.io.storage.matrices import read_matrix, write_matrix
from pepweave.matrix import Message
from pepweave.messages import with_messages
from pepweave.plan.analysis import Analysis, Variant
from pepweave.plan.jobs import Job, listed
from pepweave.runtime import sample_pages
from pepweave.runtime.handover import log_messages
from pepweave.runtime.layout import Layout
from pepweave.runtime.planned import Lookup, one_of
from pepweave.runtime.run_jobs import report_contents
from pepweave.typedefs import Arguments, SampleTimes, Settings, Tables


def pass_on(snakemake: Any, step: Callable[..., Any], write: Callable[[Any, str], None] = write_matrix) -> None:
    """Run a step that turns one stored matrix into the next, or into what `write` stores."""
    before = read_matrix(snakemake.input.matrix)
    after = step(before, **snakemake.params.step)
    log_messages(after.messages[len(before.messages) :])
    write(after, snakemake.output[0])


def write_results(snakemake: Any, tables: Tables, told: Iterable[Message]) -> None:
    for name, table in with_messages(tables, told, snakemake.params.messages).items():
        write_tsv(table, snakemake.output[name])


def remove_leftovers(folder: Path, *, tables: Collection[str], variants: Collection[str]) -> None:
    """Remove the tables that an analysis no longer makes, and those of variants that it no longer has.

    They go by name, because a user may keep other files in the results folder.
    """
    from pepweave.retired.tables import ALL_TABLES

    for table in set(ALL_TABLES) - set(tables):
        (folder / f"{table}.tsv").unlink(missing_ok=True)
    for variant in (folder / "variants").glob("*/"):
        if variant.name not in variants:
            remove_leftovers(variant, tables=(), variants=())
            if not any(variant.iterdir()):
                variant.rmdir()


def _paths(layout: Layout, job: Job) -> dict[str, Any]:
    return {name: list(map(layout.path, listed(named))) for name, named in job.inputs.items()}


def comparison_inputs(layout: Layout, analysis: Analysis) -> dict[str, Any]:
    tested = [layout.stored(variant.steps["tested"]) for variant in analysis.variants]
    return _paths(layout, layout.jobs[f"compare/{analysis.folder}"]) | {"tested": tested}


def series_of(analysis: Analysis) -> SampleTimes:
    return analysis.series


def step_before_normalization(layout: Layout, analysis: Analysis) -> str:
    return _paths(layout, layout.jobs[f"qc/{analysis.folder}"])["before"][0]


def evaluation_inputs(layout: Layout, analysis: Analysis) -> dict[str, Any]:
    return {
        "truth": analysis.settings["truth"],
        "fits": [layout.stored(each.steps["fit"]) for each in analysis.variants],
    }


def evaluation_settings(analysis: Analysis) -> dict[str, Any]:
    chosen = {key: analysis.settings[key] for key in ("correction", "level")}
    return {"variants": [each.name for each in analysis.variants], **chosen}


def summary_inputs(layout: Layout, analysis: Analysis) -> dict[str, str]:
    return layout.listings(analysis.folder) | {"tested": layout.stored(analysis.steps["tested"])}


def figure_inputs(layout: Layout, analysis: Analysis) -> dict[str, str]:
    drawn = {name: path for name, path in layout.tables(analysis).items() if name not in ("distances", "abundances")}
    return drawn | layout.qc_tables(analysis)


def report_inputs(layout: Layout) -> list[str]:
    own = [(each["figures"], each["features"], *each["tables"].values()) for each in report_contents(layout)]
    return [*(path for paths in own for path in paths), *layout.result_tables()]


class Lookups:
    """Functions of a job's wildcards, for the first release's rules.

    The wildcard `analysis` names an analysis's folder, and `outcome` that or the folder of one of its variants.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    def outcomes_of(self, *kinds: str) -> str:
        return one_of(folder for folder, (analysis, _) in self.layout.outcomes.items() if analysis.kind in kinds)

    def step_inputs(self, rule: str) -> Lookup:
        def inputs(wildcards: Any) -> dict[str, Any]:
            step = self.layout.steps[rule, wildcards.step]
            earlier = {"matrix": step.parent, **step.also} if step.parent else {}
            return {**step.files, **{name: self.layout.stored(each) for name, each in earlier.items()}}

        return inputs

    def step_settings(self, rule: str) -> Lookup:
        return lambda wildcards: self.layout.steps[rule, wildcards.step].settings

    def of_analysis(self, what: str | Callable[[Analysis], Any]) -> Lookup:
        """An attribute of the job's analysis, or a function of it."""
        get = attrgetter(what) if isinstance(what, str) else what
        return lambda wildcards: get(self._analysis(wildcards))

    def in_layout(self, get: Callable[[Layout, Analysis], Any]) -> Lookup:
        return lambda wildcards: get(self.layout, self._analysis(wildcards))

    def setting(self, key: str) -> Lookup:
        return lambda wildcards: self._analysis(wildcards).settings[key]

    def step(self, role: str) -> Lookup:
        """The stored step of the job's variant, which for a whole analysis is the first."""
        return lambda wildcards: self.layout.stored(self._variant(wildcards).steps[role])

    def record(self, part: str) -> Lookup:
        return lambda wildcards: self.layout.record(self._analysis(wildcards), part)

    def recorded_settings(self, wildcards: Any) -> Settings:
        return self._analysis(wildcards).recorded(wildcards.part)

    def current_outputs(self, wildcards: Any) -> dict[str, Any] | None:
        """The outputs to keep when leftovers are cleared away. Only the job of the whole record does that."""
        if wildcards.part != "whole":
            return None
        analysis = self._analysis(wildcards)
        variants = [PurePath(folder).name for folder in analysis.outcomes() if folder != analysis.folder]
        return {"folder": f"{self.layout.results}/{analysis.folder}", "tables": analysis.tables, "variants": variants}

    def final_settings(self, wildcards: Any) -> Arguments:
        return self._variant(wildcards).final

    def planning_messages(self, wildcards: Any) -> list[tuple[str, str]]:
        return [(message.level, message.text) for message in self._analysis(wildcards).messages]

    def cohort_names(self, wildcards: Any) -> list[str]:
        return list(self._variant(wildcards).cohorts)

    def cohort_inputs(self, wildcards: Any) -> dict[str, Any]:
        variant, stored = self._variant(wildcards), self.layout.stored
        return {
            **{role: stored(step) for role, step in variant.steps.items()},
            "cohorts": [stored(steps["normalized"]) for steps in variant.cohorts.values()],
            "model": self._analysis(wildcards).model_files,
            "fasta": variant.steps["read"].files.get("fasta", []),
        }

    def _analysis(self, wildcards: Any) -> Analysis:
        return self.layout.outcomes[wildcards.get("outcome") or wildcards.analysis][0]

    def _variant(self, wildcards: Any) -> Variant:
        return self.layout.outcomes[wildcards.get("outcome") or wildcards.analysis][1]


class SamplePages(sample_pages.SamplePages):
    def of_analysis(self, attribute: str) -> Lookup:
        return lambda wildcards: attrgetter(attribute)(self.shown[wildcards.dataset])

    def step(self, role: str) -> Lookup:
        return lambda wildcards: self.layout.stored(self.shown[wildcards.dataset].steps[role])

    def dataset(self, wildcards: Any) -> str:
        return self.shown[wildcards.dataset].settings["dataset"]

    def sample(self, wildcards: Any) -> str:
        return self.samples[wildcards.dataset][wildcards.sample]

    def inputs(self, wildcards: Any) -> dict[str, str]:
        job = next(self.jobs(wildcards.dataset))
        return {name: paths[0] for name, paths in _paths(self.layout, job).items()}
