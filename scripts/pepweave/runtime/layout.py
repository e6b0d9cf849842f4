"""The steps and jobs of a plan, and where their files lie in the results folder."""

from collections.abc import Iterable
from pathlib import PurePath

from pepweave.assessment.qc import QC_TABLES
from pepweave.plan.analysis import Analysis
from pepweave.plan.jobs import InParts, Input, Job, Output, UserFile
from pepweave.plan.plan import Plan
from pepweave.plan.result_jobs import analysis_jobs, outputs_in
from pepweave.plan.steps import Step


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
        self.jobs: dict[str, Job] = {}  # by key
        self.owners: dict[str, Analysis] = {}  # of those jobs that are not about the whole run
        self.origins: dict[str, tuple[str, str]] = {}  # log file -> the config entry to blame for an error there
        self.made: dict[str, dict[str, Output]] = {}  # by folder and name
        for analysis in self.analyses.values():
            jobs = analysis_jobs(analysis, plan.settings["seed"])
            self.made |= {folder: outputs_in(folder, jobs) for folder in analysis.outcomes()}
            record = {"settings": f"steps/settings/{analysis.folder}.json"}
            opens = {"read": analysis.steps["read"]}  # so that input that cannot be read clears nothing away
            self.add(
                [*jobs, Job("settings", analysis.folder, record, {}, {"settings": analysis.settings}, opens)], analysis
            )
            for variant in analysis.variants:
                self._add_steps(variant.all_steps(), analysis)

    def add(self, jobs: Iterable[Job], owner: Analysis | None = None) -> None:
        for job in jobs:
            self.jobs[job.key] = job
            if owner:
                self.owners[job.key] = owner
                self.origins[self.log(job)] = self.plan.source.locate(("analyses", owner.name))
                self._add_steps((each for each in job.every_input() if isinstance(each, Step)), owner)

    def _add_steps(self, steps: Iterable[Step], analysis: Analysis) -> None:
        for step in steps:
            self.steps[step.rule, step.name] = step
            entry = ("datasets", step.dataset) if step.parent is None else ("analyses", analysis.name)
            self.origins.setdefault(self.log(step), self.plan.source.locate(entry))

    def path(self, given: Input) -> str:
        if isinstance(given, UserFile):
            return given.path
        if isinstance(given, Output):
            return f"{self.results}/{given.path}"
        return self.stored(given.step if isinstance(given, InParts) else given)

    def stored(self, step: Step) -> str:
        return f"{self.results}/steps/{step.key}{step.form.suffix}"

    def log(self, task: Step | Job) -> str:
        return f"{self.results}/logs/{task.key}.log"

    def record(self, analysis: Analysis, part: str = "whole") -> str:
        """The file that records an analysis's settings. One file holds every `part`."""
        return self.path(self.jobs[f"settings/{analysis.folder}"]["settings"])

    def table_patterns(self, wildcard: str, tables: Iterable[str], folder: str = "") -> dict[str, str]:
        return {table: f"{self.results}/{{{wildcard}}}/{folder}{table}.tsv" for table in tables}

    def tables(self, analysis: Analysis) -> dict[str, str]:
        return self._paths(analysis.folder, analysis.tables)

    def qc_tables(self, analysis: Analysis) -> dict[str, str]:
        return self._paths(analysis.folder, QC_TABLES)

    def listings(self, folder: str) -> dict[str, str]:
        """The tables that list the results in an analysis's folder, or in a variant's."""
        return self._paths(folder, self.outcomes[folder][0].traits.listings)

    def _paths(self, folder: str, names: Iterable[str]) -> dict[str, str]:
        return {name: self.path(self.made[folder][name]) for name in names}

    def result_outputs(self) -> list[Output]:
        """Every analysis's tables, and one of each variant's."""
        own = [self.made[folder][name] for folder, analysis in self.analyses.items() for name in analysis.tables]
        variants = self.outcomes.keys() - self.analyses.keys()
        return [*own, *(self.made[folder][self.outcomes[folder][0].tables[0]] for folder in sorted(variants))]

    def result_tables(self) -> list[str]:
        return list(map(self.path, self.result_outputs()))

    def table_targets(self) -> list[str]:
        checks = [path for analysis in self.analyses.values() for path in self.qc_tables(analysis).values()]
        return [*self.result_tables(), *checks, f"{self.results}/provenance.json"]


def main_table(layout: Layout, analysis: Analysis) -> str:
    return next(iter(layout.listings(analysis.folder).values()))
