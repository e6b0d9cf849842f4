"""A step makes one stored intermediate result. Analyses that ask for the same step share its file and its job."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, TypedDict, cast

from pepweave.errors import InputError
from pepweave.paths import file_identity, folder_name
from pepweave.plan.config.schema import methods
from pepweave.plan.execution import MAIN_INPUT, Recipe
from pepweave.plan.fingerprint import fingerprint, short_hash
from pepweave.plan.step_kind import Form
from pepweave.plan.step_table import STEPS
from pepweave.typedefs import Arguments, Choice, Comparing, SampleTimes

if TYPE_CHECKING:
    from pepweave.models.design.model import DesignSpec, ModelSpec

RULE_OF_STAGE = {
    "normalization": "normalize",
    "imputation": "impute",
    "rollup": "rollup",
    "ratio_normalization": "normalize_ratios",
}


class Context(TypedDict, total=False):
    """What an analysis offers its methods. Each gets only the entries that its schema lists under `needs`."""

    groups: Sequence[str]  # the sheet's columns whose combinations are the conditions
    seed: int
    covariates: DesignSpec  # the terms that are only adjusted for
    design: DesignSpec  # all terms
    model: ModelSpec  # only where contrasts are tested
    series: SampleTimes  # only in a time course
    comparing: Comparing  # given by an analysis that assumes intensities, most of them unchanged, to have that checked
    levelled: bool  # whether the normalization takes most features to be unchanged


@dataclass(frozen=True)
class Step:
    rule: str
    dataset: str
    settings: Arguments
    parent: Step | None = None
    files: Mapping[str, str | Sequence[str]] = field(
        default_factory=dict
    )  # the user's files that it reads, by input name
    also: Mapping[str, Step] = field(default_factory=dict)  # other steps that it reads too
    function: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "function", STEPS[self.rule].function)

    @cached_property
    def name(self) -> str:
        """A readable name that differs for any other settings, input or code, here or upstream."""
        earlier = [step.name for step in self.inputs.values()]
        digest = short_hash(earlier, self.settings, self.file_identities, fingerprint(self.rule))
        return "-".join(filter(None, [folder_name(self.dataset), self.settings.get("method"), digest]))

    @property
    def key(self) -> str:
        """The rule and name, which name the step's log and its file."""
        return f"{self.rule}/{self.name}"

    @property
    def inputs(self) -> dict[str, Step]:
        return {MAIN_INPUT: self.parent, **self.also} if self.parent else {}

    @property
    def recipe(self) -> Recipe:
        """The step as plain data, from which a `Runner` repeats it on another matrix."""
        also = {name: step.recipe for name, step in self.also.items()}
        return {
            "rule": self.rule,
            "dataset": self.dataset,
            "function": self.function,
            "code": fingerprint(self.rule),
            "settings": self.settings,
            "parent": self.parent.recipe if self.parent else None,
            "also": also,
        }

    @property
    def form(self) -> Form:
        return STEPS[self.rule].form

    @cached_property
    def file_identities(self) -> dict[str, str]:
        return {file: file_identity(file) for file in self.file_names}

    @property
    def file_names(self) -> list[str]:
        return [file for named in self.files.values() for file in ([named] if isinstance(named, str) else named)]

    def then(self, rule: str, settings: Arguments, **also: Step) -> Step:
        return Step(rule, self.dataset, settings, self, also=also)

    def then_method(self, stage: str, choice: Choice, context: Context) -> Step:
        """The step for a stage's chosen method. `none` needs no job."""
        if choice["method"] == "none":
            return self
        return self.then(RULE_OF_STAGE[stage], with_needs(stage, choice, context))

    def then_imputed(self, choice: Choice, context: Context) -> Step:
        """The step for one imputation, however many `draws` a test is to make."""
        once = Choice(**choice)
        once.pop("draws", None)
        return self.then_method("imputation", once, context)

    def lineage(self) -> list[Step]:
        return [*(self.parent.lineage() if self.parent else []), self]


def context_of(groups: Sequence[str], seed: int, terms: Sequence[Sequence[str]] = ()) -> Context:
    """What methods may need of an analysis that has no contrasts. `terms` are the factors that it adjusts for."""
    covariates: DesignSpec = {"terms": [list(term) for term in terms], "numeric": []}
    return {"groups": groups, "seed": seed, "covariates": covariates, "design": covariates | {"batches": []}}


def is_levelled(choices: Mapping[str, Choice]) -> bool:
    """Whether the normalization takes most features to be unchanged."""
    return choices["normalization"]["method"] not in ("none", "standards")


def with_needs(stage: str, choice: Choice, context: Context) -> Choice:
    """A method's options, plus those entries of the context that its schema lists under `needs`."""
    needs = methods(stage)[choice["method"]].get("needs", [])
    if "series" in needs and "series" not in context:
        raise InputError(f"`{choice['method']}` is for `type: timecourse`. Choose another method.")
    offered: Mapping[str, object] = context
    return cast(Choice, {**choice, **{need: offered[need] for need in needs}})  # the schema names the keys
