"""The branch for each sample. A dataset's pages show the first analysis that uses it."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from pepweave.paths import folder_name
from pepweave.planning.analysis import Analysis
from pepweave.planning.jobs import InParts, Inputs, Job
from pepweave.planning.layout import Layout
from pepweave.planning.lookups import Lookup


class SamplePages:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        views = [view for analysis in layout.analyses.values() for view in analysis.by_dataset()]
        self.shown = {folder_name(each.settings["dataset"]): each for each in reversed(views)}
        self.samples = {
            folder_name(dataset.name): {folder_name(name): name for name in dataset.samples["sample"]}
            for dataset in layout.plan.datasets.values()
        }

    def jobs(self, dataset: str) -> Iterator[Job]:
        """`dataset` is its folder's name."""
        analysis = self.shown[dataset]
        inputs, settings = self._sources(analysis)
        settings |= {"dataset": analysis.settings["dataset"], "analysis": analysis.name}
        for folder, sample in self.samples[dataset].items():
            place = f"{dataset}/{folder}"
            outputs = {"table": f"samples/{place}/features.tsv", "page": f"samples/{place}/qc.html"}
            yield Job("sample_page", place, outputs, inputs, settings | {"sample": sample})

    def _sources(self, analysis: Analysis) -> tuple[Inputs, dict[str, Any]]:
        steps = analysis.steps
        if analysis.kind == "ratio":
            stages = {role: InParts(steps[role]) for role in ("read", "filtered", "proteins", "normalized")}
            return {**stages, "runs": self.layout.made[analysis.folder]["runs"]}, {}
        others = steps["read"].then(
            "sample_reference", {"groups": list(analysis.groups)}, normalized=steps["normalized"]
        )
        stages = {role: InParts(steps[role]) for role in ("read", "normalized")}
        return {**stages, "reference": others}, {"references": list(analysis.references)}

    def links(self) -> dict[str, dict[str, str]]:
        """Each sample's page, relative to the results."""
        return {
            name: {
                sample: f"samples/{folder_name(name)}/{folder}/qc.html"
                for folder, sample in self.samples[folder_name(name)].items()
            }
            for name in self.layout.plan.datasets
        }

    def targets(self) -> list[str]:
        return [f"{self.layout.results}/{link}" for links in self.links().values() for link in links.values()]

    def of_analysis(self, attribute: str) -> Lookup:
        return lambda wildcards: attrgetter(attribute)(self.shown[wildcards.dataset])

    def step(self, role: str) -> Lookup:
        return lambda wildcards: self.layout.stored(self.shown[wildcards.dataset].steps[role])

    def dataset(self, wildcards: Any) -> str:
        return self.shown[wildcards.dataset].settings["dataset"]

    def sample(self, wildcards: Any) -> str:
        return self.samples[wildcards.dataset][wildcards.sample]

    def inputs(self, wildcards: Any) -> dict[str, str]:
        layout, analysis = self.layout, self.shown[wildcards.dataset]
        if analysis.kind == "ratio":
            roles, others = ["filtered", "proteins"], {"runs": layout.tables(analysis)["runs"]}
        else:
            roles, others = [], {"reference": f"{layout.results}/steps/sample_reference/{wildcards.dataset}.parquet"}
        return {role: layout.stored(analysis.steps[role]) for role in ("read", *roles, "normalized")} | others
