"""A planned analysis, and the variants that its lists of methods make."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from math import prod
from typing import TYPE_CHECKING

from pepweave.analyses import analysis_type
from pepweave.analyses.record import AnalysisType
from pepweave.errors import InputError
from pepweave.io.gene_sets.catalogue import files_and_names
from pepweave.matrix import Message
from pepweave.paths import folder_name
from pepweave.plan.steps import Step
from pepweave.typedefs import Arguments, Choice, Kept, SampleTimes, Settings

if TYPE_CHECKING:
    from pepweave.models.calls import Thresholds
    from pepweave.models.design.model import ModelSpec

MOST_VARIANTS = 200
OWN_FILE_KEYS = ("truth", "model", "compartments", "kinases")
_BESIDE_THE_CORE = (
    *("truth", "kinases", "min_kinase_sites", "gene_sets", "organism", "enrichment"),
    *("labels", "max_plotted_comparisons"),
)

Choices = dict[str, Choice]


@dataclass(frozen=True)
class Variant:
    name: str
    choices: Choices  # by stage: the method and its options
    # By role: `read`, `filtered`, `normalized`, `tested` (what the test sees) and `fit`. Where there are QC pools or
    # blanks, `with_controls` is `normalized` followed by those runs.
    steps: Mapping[str, Step]
    final: Arguments = field(default_factory=dict)  # the settings of the job that writes its tables
    cohorts: Mapping[str, Mapping[str, Step]] = field(default_factory=dict)  # the first steps of further datasets

    def all_steps(self) -> list[Step]:
        lasts = [last for steps in (self.steps, *self.cohorts.values()) for last in steps.values()]
        return [step for last in lasts for step in last.lineage()]


@dataclass(frozen=True)
class Analysis:
    name: str
    settings: Settings
    variants: Sequence[Variant]
    groups: Sequence[str]  # the sheet's columns whose combinations are the conditions
    tables: Sequence[str]  # the result tables, without `.tsv`
    messages: Sequence[Message] = ()
    facts: Mapping[str, str] = field(default_factory=dict)  # what the plan found out, such as the unit of time
    references: Sequence[str] = ()  # the samples that are reference channels
    left_out: Sequence[str] = ()  # the samples outside its `subset`
    controls: Sequence[str] = ()  # its QC pools and blanks
    adjusted: Sequence[str] = ()  # the sheet's columns that it allows for
    numeric: Sequence[str] = ()  # those of them that are measurements
    series: SampleTimes = field(default_factory=dict)  # each sample's time, replicate and group
    model: ModelSpec | None = None  # its design and contrasts, for the methods text
    rolls_up_unasked: bool = False  # whether `level: protein` is only the default, which modified sites do not suit
    left_to_drift: Kept | None = None  # its design, if it has a run order and could correct drift but does not
    batch_removal: Arguments = field(default_factory=dict)  # the settings behind `abundances_adjusted`, if it has one

    @property
    def annotated_tables(self) -> list[str]:
        """The tables that its AnnData is made of."""
        values = [name for name in ("abundances", "abundances_adjusted") if name in self.tables]
        return [*self.traits.listings, "messages", "sheet", *values]

    @property
    def shown_settings(self) -> Settings:
        return {**self.settings, **self.facts}

    @property
    def thresholds(self) -> Thresholds:
        return {
            "correction": self.settings["correction"],
            "alpha": self.settings["alpha"],
            "min_log2_fc": self.settings["min_log2_fc"],
            "test_min_log2_fc": self.settings["test_min_log2_fc"],
            "alternative": self.settings.get("alternative", "two_sided"),
        }

    def recorded(self, part: str) -> Settings:
        """The settings to record: the `whole` of them, or the `core` that the main tables rest on."""
        return {key: value for key, value in self.settings.items() if part == "whole" or key not in _BESIDE_THE_CORE}

    @property
    def told(self) -> dict[str, list[tuple[str, str]]]:
        """The setting that hands the plan's messages to the job that writes `messages.tsv`."""
        return {"messages": [(message.level, message.text) for message in self.messages]}

    @property
    def kind(self) -> str:
        """The name of its record in `analyses.TYPES`: its `type`, unless a key such as `model` switches that."""
        switches = analysis_type(self.settings["type"]).switches
        return next((other for key, other in switches.items() if self.settings.get(key)), self.settings["type"])

    @property
    def traits(self) -> AnalysisType:
        return analysis_type(self.kind)

    @property
    def own_files(self) -> list[str]:
        """The user's files that it reads beside its datasets'."""
        named = [self.settings[key] for key in OWN_FILE_KEYS if self.settings.get(key)]
        return named + files_and_names(self.settings.get("gene_sets"))[0]

    @property
    def model_files(self) -> list[str]:
        return [self.settings["model"]] if self.settings.get("model") else []

    def by_dataset(self) -> list[Analysis]:
        """This analysis, followed by a copy for each further dataset that has that dataset and its steps."""
        return [self] + [
            replace(self, settings={**self.settings, "dataset": name}, variants=[Variant("", {}, steps)], groups=[])
            for name, steps in self.variants[0].cohorts.items()
        ]

    @property
    def folder(self) -> str:
        return folder_name(self.name)

    @property
    def steps(self) -> Mapping[str, Step]:
        return self.variants[0].steps

    def outcomes(self) -> dict[str, Variant]:
        """The folders that get result tables: the analysis's own for the first variant, and one for each variant."""
        several = self.variants if len(self.variants) > 1 else []
        return {self.folder: self.variants[0]} | {
            f"{self.folder}/variants/{folder_name(variant.name)}": variant for variant in several
        }


def combinations(settings: Settings, stages: Sequence[str]) -> Iterator[tuple[str, Choices]]:
    """Every combination of the stages' alternatives, named after the choices that differ."""
    if (count := prod(len(settings[stage]) for stage in stages)) > MOST_VARIANTS:
        raise InputError(f"the lists of methods make {count} variants, and the limit is {MOST_VARIANTS}. Shorten them.")
    labelled = [list(zip(_labels(stage, settings[stage]), settings[stage], strict=True)) for stage in stages]
    for chosen in product(*labelled):
        name = "-".join(label for label, _ in chosen if label) or "default"
        yield name, {stage: choice for stage, (_, choice) in zip(stages, chosen, strict=True)}


def _labels(stage: str, alternatives: list[Choice]) -> list[str]:
    if len(alternatives) == 1:
        return [""]
    names = [choice.get("method", stage) for choice in alternatives]
    return [
        name if names.count(name) == 1 else f"{name}_{names[: at + 1].count(name)}" for at, name in enumerate(names)
    ]
