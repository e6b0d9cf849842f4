"""The jobs that make a page for each sample. A dataset's pages show the first analysis that uses it."""

from collections.abc import Iterator

from pepweave.paths import folder_name
from pepweave.plan.analysis import Analysis
from pepweave.plan.jobs import InParts, Inputs, Job
from pepweave.plan.result_jobs import sample_check_job
from pepweave.runtime.layout import Layout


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
        """Plan the check of a dataset's samples and a job for each. The dataset is given by its folder's name."""
        analysis = self.shown[dataset]
        inputs, settings = self._sources(analysis)
        if analysis is self.layout.analyses[analysis.folder]:  # its further datasets have no quality checks
            yield (checks := sample_check_job(analysis))
            inputs = {**inputs, "warnings": checks["warnings"]}
        settings |= {"dataset": analysis.settings["dataset"], "analysis": analysis.name, "kind": analysis.kind}
        for folder, sample in self.samples[dataset].items():
            place = f"{dataset}/{folder}"
            outputs = {"table": f"samples/{place}/features.tsv", "page": f"samples/{place}/qc.html"}
            yield Job("sample_page", place, outputs, inputs, settings | {"sample": sample}, kinds=(analysis.kind,))

    def _sources(self, analysis: Analysis) -> tuple[Inputs, dict[str, object]]:
        steps, made = analysis.steps, self.layout.made[analysis.folder]
        if names := analysis.traits.sample_page_inputs:
            return {name: InParts(steps[name]) if name in steps else made[name] for name in names}, {}
        read, normalized = steps["read"], steps["normalized"]
        others = read.then("sample_reference", {"groups": list(analysis.groups)}, normalized=normalized)
        shown = steps.get("with_controls", normalized)
        inputs: Inputs = {"read": InParts(read), "normalized": InParts(shown), "reference": others}
        return inputs, {"references": list(analysis.references)}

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
