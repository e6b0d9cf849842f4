"""Where the files of a plan lie in the results folder."""

from collections.abc import Iterable
from pathlib import PurePath

from pepweave import __version__
from pepweave.planning.analysis import Analysis
from pepweave.planning.fingerprint import file_identity, fingerprint, short_hash
from pepweave.planning.plan import Plan
from pepweave.planning.steps import Step
from pepweave.qc import QC_TABLES

# For each kind of analysis, the rule that writes its tables, and those that list its results, the main one first.
_RESULTS = {
    "differential": ("call", ("differential",)),
    "ratio": ("call", ("differential",)),
    "timecourse": ("patterns", ("timecourse", "shapes")),
    "similarity": ("screen", ("similarity",)),
    "metaprotein": ("metaproteins", ("metaproteins", "memberships", "predictions", "scores")),
    "saved_model": ("apply_model", ("predictions",)),
}


class Layout:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.results = PurePath(plan.settings["results"]).as_posix()
        self.analyses = {analysis.folder: analysis for analysis in plan.analyses.values()}
        self.outcomes = {
            folder: (analysis, variant)
            for analysis in self.analyses.values()
            for folder, variant in analysis.outcomes().items()
        }
        self.steps: dict[tuple[str, str], Step] = {}
        self.origins: dict[str, tuple[str, str]] = {}  # log file -> the config entry to blame for an error there
        for analysis, variant in self.outcomes.values():
            for step in variant.all_steps():
                self.steps[step.rule, step.name] = step
                entry = ("datasets", step.dataset) if step.parent is None else ("analyses", analysis.name)
                self.origins.setdefault(f"{self.results}/logs/{step.rule}/{step.name}.log", plan.source.locate(entry))

    def stored(self, step: Step) -> str:
        return f"{self.results}/steps/{step.rule}/{step.name}.parquet"

    def record(self, analysis: Analysis, part: str = "whole") -> str:
        """The file that records an analysis's settings, under a name that changes with all that rests on them.

        The part `core` is without the gene sets and the truth, so that a change to those leaves the main tables alone.
        """
        steps = [step.name for variant in analysis.variants for step in variant.all_steps()]
        files = [*map(file_identity, analysis.model_files if part == "core" else analysis.own_files)]
        code = (__version__, fingerprint(_RESULTS[analysis.kind][0]))
        digest = short_hash(analysis.recorded(part), steps, files, code)
        return f"{self.results}/steps/settings/{analysis.folder}/{part}/{digest}.json"

    def table_patterns(self, wildcard: str, tables: Iterable[str], folder: str = "") -> dict[str, str]:
        return {table: f"{self.results}/{{{wildcard}}}/{folder}{table}.tsv" for table in tables}

    def tables(self, analysis: Analysis) -> dict[str, str]:
        return {table: f"{self.results}/{analysis.folder}/{table}.tsv" for table in analysis.tables}

    def qc_tables(self, analysis: Analysis) -> dict[str, str]:
        return {table: f"{self.results}/{analysis.folder}/qc/{table}.tsv" for table in QC_TABLES}

    def listings(self, folder: str) -> dict[str, str]:
        """The tables that list the results in an analysis's folder, or in a variant's."""
        return {name: f"{self.results}/{folder}/{name}.tsv" for name in _RESULTS[self.outcomes[folder][0].kind][1]}

    def result_tables(self) -> list[str]:
        own = [path for analysis in self.analyses.values() for path in self.tables(analysis).values()]
        variants = [f"{self.results}/{folder}/{each.tables[0]}.tsv" for folder, (each, _) in self.outcomes.items()]
        return list(dict.fromkeys([*own, *variants]))

    def table_targets(self) -> list[str]:
        return [*self.result_tables(), *map(self.record, self.analyses.values()), f"{self.results}/provenance.json"]


def main_table(layout: Layout, analysis: Analysis) -> str:
    return next(iter(layout.listings(analysis.folder).values()))
