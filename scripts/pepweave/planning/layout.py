"""The plan as the rules see it: for each wildcard value, the files that a job reads and its settings."""

import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import PurePath
from typing import Any

from pepweave.paths import folder_name
from pepweave.planning.analysis import Analysis
from pepweave.planning.comparison import trial_settings, variant_methods
from pepweave.planning.fingerprint import file_identity, fingerprint, short_hash
from pepweave.planning.plan import Plan
from pepweave.planning.steps import Step
from pepweave.qc import QC_TABLES

# The tables that list an analysis's results, and the step whose features stand behind them.
RESULTS = {
    "differential": (("differential",), "imputed"),
    "ratio": (("differential",), "filtered"),
    "timecourse": (("timecourse", "shapes"), "imputed"),
    "similarity": (("similarity",), "tested"),
    "metaprotein": (("metaproteins", "memberships", "predictions", "scores"), "tested"),
    "saved_model": (("predictions",), "tested"),
}
CALL_SETTINGS = ("correction", "alpha", "min_log2_fc", "test_min_log2_fc")

Lookup = Callable[[Any], Any]


def one_of(values: Iterable[str]) -> str:
    """A wildcard constraint. Braces cannot occur: `folder_name` escapes them."""
    return "|".join(map(re.escape, values)) or "(?!)"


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
        # A dataset's sample pages show the first analysis that uses it.
        views = [view for analysis in self.analyses.values() for view in analysis.by_dataset()]
        self.shown = {folder_name(each.settings["dataset"]): each for each in reversed(views)}
        self.samples = {
            folder_name(dataset.name): {folder_name(name): name for name in dataset.samples["sample"]}
            for dataset in plan.datasets.values()
        }

    def stored(self, step: Step) -> str:
        return f"{self.results}/steps/{step.rule}/{step.name}.parquet"

    def step_inputs(self, rule: str) -> Lookup:
        def inputs(wildcards: Any) -> dict[str, Any]:
            step = self.steps[rule, wildcards.step]
            earlier = {"matrix": step.parent, **step.also} if step.parent else {}
            return {**step.files, **{name: self.stored(each) for name, each in earlier.items()}}

        return inputs

    def step_settings(self, rule: str) -> Lookup:
        return lambda wildcards: self.steps[rule, wildcards.step].settings

    def of_analysis(self, attribute: str) -> Lookup:
        return lambda wildcards: getattr(self.analyses[wildcards.analysis], attribute)

    def analysis_step(self, role: str) -> Lookup:
        return lambda wildcards: self.stored(self.analyses[wildcards.analysis].steps[role])

    def step_before_normalization(self, wildcards: Any) -> str:
        """Ratios are normalized after the roll-up, and intensities before it."""
        analysis = self.analyses[wildcards.analysis]
        return self.stored(analysis.steps["proteins" if analysis.settings["type"] == "ratio" else "filtered"])

    def outcome_step(self, role: str) -> Lookup:
        return lambda wildcards: self.stored(self.outcomes[wildcards.outcome][1].steps[role])

    def record(self, folder: str) -> str:
        """The file that records an analysis's settings, under a name that changes with all that its tables rest on."""
        analysis = self.analyses[folder]
        steps = [step.name for variant in analysis.variants for step in variant.all_steps()]
        digest = short_hash(analysis.settings, steps, [*map(file_identity, analysis.own_files)], fingerprint("call"))
        return f"{self.results}/steps/settings/{folder}/{digest}.json"

    def outcome_record(self, wildcards: Any) -> str:
        return self.record(self.outcomes[wildcards.outcome][0].folder)

    def current_outputs(self, wildcards: Any) -> dict[str, Any]:
        analysis = self.analyses[wildcards.analysis]
        variants = [PurePath(folder).name for folder in analysis.outcomes() if folder != analysis.folder]
        return {"folder": f"{self.results}/{analysis.folder}", "tables": analysis.tables, "variants": variants}

    def call_settings(self, wildcards: Any) -> dict[str, Any]:
        analysis, _ = self.outcomes[wildcards.outcome]
        return {key: analysis.settings[key] for key in CALL_SETTINGS}

    def planning_messages(self, wildcards: Any) -> list[tuple[str, str]]:
        return [(message.level, message.text) for message in self.outcomes[wildcards.outcome][0].messages]

    def evaluation_inputs(self, wildcards: Any) -> dict[str, Any]:
        analysis = self.analyses[wildcards.analysis]
        fits = [self.stored(variant.steps["fit"]) for variant in analysis.variants]
        others = {"read": self.stored(analysis.steps["read"]), "settings": self.record(analysis.folder)}
        return {"truth": analysis.settings["truth"], "fits": fits, **others}

    def evaluation_settings(self, wildcards: Any) -> dict[str, Any]:
        analysis = self.analyses[wildcards.analysis]
        chosen = {key: analysis.settings[key] for key in ("correction", "level")}
        return {"variants": [each.name for each in analysis.variants], **chosen}

    def trial_settings(self, wildcards: Any) -> dict[str, Any]:
        return trial_settings(self.analyses[wildcards.analysis], self.plan.settings["seed"])

    def comparison_inputs(self, wildcards: Any) -> dict[str, Any]:
        analysis = self.analyses[wildcards.analysis]
        fits = [variant.steps["fit"].name for variant in analysis.variants]
        digest = short_hash(self.trial_settings(wildcards), fits, fingerprint("compare_round"))
        trials = f"{self.results}/steps/compare_round/{analysis.folder}/{digest}"
        return {
            "trials": [f"{trials}/{number + 1}" for number in range(analysis.settings["comparison_rounds"])],
            "differential": [f"{self.results}/{folder}/differential.tsv" for folder in list(analysis.outcomes())[1:]],
            "tested": [self.stored(variant.steps["tested"]) for variant in analysis.variants],
        }

    def variant_methods(self, wildcards: Any) -> dict[str, dict[str, str]]:
        return variant_methods(self.analyses[wildcards.analysis])

    def table_patterns(self, wildcard: str, tables: Iterable[str], folder: str = "") -> dict[str, str]:
        return {table: f"{self.results}/{{{wildcard}}}/{folder}{table}.tsv" for table in tables}

    def outcomes_of(self, *types: str) -> str:
        return one_of(folder for folder, (analysis, _) in self.outcomes.items() if analysis.kind in types)

    def final_settings(self, wildcards: Any) -> Mapping[str, Any]:
        return self.outcomes[wildcards.get("outcome") or wildcards.analysis][1].final

    def cohort_inputs(self, wildcards: Any) -> dict[str, Any]:
        analysis, variant = self.outcomes[wildcards.outcome]
        inputs: dict[str, Any] = {role: self.stored(step) for role, step in variant.steps.items()}
        inputs["cohorts"] = [self.stored(steps["normalized"]) for steps in variant.cohorts.values()]
        return inputs | {"model": analysis.model_files, "fasta": variant.steps["read"].files.get("fasta", [])}

    def diagnostic_settings(self, wildcards: Any) -> dict[str, Any]:
        analysis = self.analyses[wildcards.analysis]
        choices = analysis.variants[0].choices
        return {
            "filters": analysis.steps["filtered"].settings,
            "model": analysis.steps["fit"].settings["model"],
            "statistics": choices["statistics"],
            "span": choices["normalization"].get("span", 0.3),
            **{key: analysis.settings[key] for key in ("alpha", "compare_runs")},
        }

    def thresholds(self, wildcards: Any) -> dict[str, Any]:
        return {key: self.analyses[wildcards.analysis].settings[key] for key in CALL_SETTINGS}

    def tables(self, analysis: Analysis) -> dict[str, str]:
        return {table: f"{self.results}/{analysis.folder}/{table}.tsv" for table in analysis.tables}

    def qc_tables(self, analysis: Analysis) -> dict[str, str]:
        return {table: f"{self.results}/{analysis.folder}/qc/{table}.tsv" for table in QC_TABLES}

    def listings(self, folder: str) -> dict[str, str]:
        return {name: f"{self.results}/{folder}/{name}.tsv" for name in RESULTS[self.outcomes[folder][0].kind][0]}

    def summary_inputs(self, wildcards: Any) -> dict[str, str]:
        return self.listings(wildcards.analysis) | {"tested": self.analysis_step("tested")(wildcards)}

    def figure_inputs(self, wildcards: Any) -> dict[str, str]:
        analysis = self.analyses[wildcards.analysis]
        drawn = {name: path for name, path in self.tables(analysis).items() if name not in ("distances", "abundances")}
        return drawn | self.qc_tables(analysis)

    def shown_step(self, role: str) -> Lookup:
        return lambda wildcards: self.stored(self.shown[wildcards.dataset].steps[role])

    def sample_inputs(self, wildcards: Any) -> dict[str, str]:
        analysis = self.shown[wildcards.dataset]
        if analysis.settings["type"] == "ratio":
            roles, others = ["filtered", "proteins"], {"runs": self.tables(analysis)["runs"]}
        else:
            roles, others = [], {"reference": f"{self.results}/steps/sample_reference/{wildcards.dataset}.parquet"}
        return {role: self.stored(analysis.steps[role]) for role in ("read", *roles, "normalized")} | others

    def user_files(self) -> list[str]:
        named = [file for step in self.steps.values() for file in step.file_names]
        named += [file for analysis in self.analyses.values() for file in analysis.own_files]
        return list(dict.fromkeys(named))

    def step_files(self) -> dict[str, list[str]]:
        """For each folder of results, the stored tables that led to it, relative to the results."""
        return {
            folder: list(
                dict.fromkeys(self.stored(step).removeprefix(f"{self.results}/") for step in variant.all_steps())
            )
            for folder, (_, variant) in self.outcomes.items()
        }

    def result_tables(self) -> list[str]:
        own = [path for analysis in self.analyses.values() for path in self.tables(analysis).values()]
        variants = [f"{self.results}/{folder}/{each.tables[0]}.tsv" for folder, (each, _) in self.outcomes.items()]
        return list(dict.fromkeys([*own, *variants]))

    def table_targets(self) -> list[str]:
        return [*self.result_tables(), *map(self.record, self.analyses), f"{self.results}/provenance.json"]

    def sample_links(self) -> dict[str, dict[str, str]]:
        """Each sample's page, relative to the results."""
        return {
            name: {
                sample: f"samples/{folder_name(name)}/{folder}/qc.html"
                for folder, sample in self.samples[folder_name(name)].items()
            }
            for name in self.plan.datasets
        }

    def sample_pages(self) -> list[str]:
        return [f"{self.results}/{link}" for links in self.sample_links().values() for link in links.values()]

    def report_contents(self) -> list[dict[str, Any]]:
        return [
            {
                "name": analysis.name,
                "type": analysis.kind,
                "dataset": analysis.settings["dataset"],
                "settings": analysis.shown_settings,
                "figures": f"{self.results}/{analysis.folder}/figures",
                "tables": self.tables(analysis) | self.qc_tables(analysis),
                "variants": {
                    each.name: self.listings(folder) for folder, each in list(analysis.outcomes().items())[2:]
                },
                "features": self.stored(analysis.steps[RESULTS[analysis.kind][1]]),
                "series": analysis.variants[0].final.get("test", {}).get("series", {}),
            }
            for analysis in self.analyses.values()
        ]

    def report_inputs(self) -> list[str]:
        own = [(each["figures"], each["features"], *each["tables"].values()) for each in self.report_contents()]
        return [*(path for paths in own for path in paths), *self.result_tables()]
