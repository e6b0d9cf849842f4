"""A step makes one stored intermediate result. Analyses that ask for the same step share its file and its job."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pepweave.errors import InputError
from pepweave.paths import file_identity, folder_name
from pepweave.plan.config.schema import methods
from pepweave.plan.execution import MAIN_INPUT, Recipe
from pepweave.plan.fingerprint import fingerprint, short_hash
from pepweave.plan.step_kind import Form
from pepweave.plan.step_table import STEPS

RULE_OF_STAGE = {
    "normalization": "normalize",
    "imputation": "impute",
    "rollup": "rollup",
    "ratio_normalization": "normalize_ratios",
}


@dataclass(frozen=True)
class Step:
    rule: str
    dataset: str
    settings: Mapping[str, Any]
    parent: "Step | None" = None
    files: Mapping[str, Any] = field(default_factory=dict)  # the user's files that it reads, by input name
    also: Mapping[str, "Step"] = field(default_factory=dict)  # other steps that it reads too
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
    def inputs(self) -> dict[str, "Step"]:
        return {MAIN_INPUT: self.parent, **self.also} if self.parent else {}

    @property
    def recipe(self) -> Recipe:
        """The step as plain data, from which a `Runner` repeats it on another matrix."""
        also = {name: step.recipe for name, step in self.also.items()}
        named = {"rule": self.rule, "function": self.function, "code": fingerprint(self.rule)}
        return named | {"settings": self.settings, "parent": self.parent and self.parent.recipe, "also": also}

    @property
    def form(self) -> Form:
        return STEPS[self.rule].form

    @cached_property
    def file_identities(self) -> dict[str, str]:
        return {file: file_identity(file) for file in self.file_names}

    @property
    def file_names(self) -> list[str]:
        return [file for named in self.files.values() for file in ([named] if isinstance(named, str) else named)]

    def then(self, rule: str, settings: Mapping[str, Any], **also: "Step") -> "Step":
        return Step(rule, self.dataset, settings, self, also=also)

    def then_method(self, stage: str, choice: Mapping[str, Any], context: Mapping[str, Any]) -> "Step":
        """The step for a stage's chosen method. `none` needs no job."""
        if choice["method"] == "none":
            return self
        return self.then(RULE_OF_STAGE[stage], with_needs(stage, choice, context))

    def then_imputed(self, choice: Mapping[str, Any], context: Mapping[str, Any]) -> "Step":
        """The step for one imputation, however many `draws` a test is to make."""
        return self.then_method("imputation", {key: value for key, value in choice.items() if key != "draws"}, context)

    def lineage(self) -> list["Step"]:
        return [*(self.parent.lineage() if self.parent else []), self]


def context_of(groups: Sequence[str], seed: int, terms: Sequence[Sequence[str]] = ()) -> dict[str, Any]:
    """What methods may need of an analysis that has no contrasts. `terms` are the factors that it adjusts for."""
    covariates = {"terms": list(terms), "numeric": []}
    return {"groups": groups, "seed": seed, "covariates": covariates, "design": covariates | {"batches": []}}


def is_levelled(choices: Mapping[str, Mapping[str, Any]]) -> bool:
    """Whether the normalization takes most features to be unchanged."""
    return choices["normalization"]["method"] not in ("none", "standards")


def with_needs(stage: str, choice: Mapping[str, Any], context: Mapping[str, Any]) -> dict[str, Any]:
    """A method's options, plus those entries of the context that its schema lists under `needs`."""
    needs = methods(stage)[choice["method"]].get("needs", [])
    if "series" in needs and "series" not in context:
        raise InputError(f"`{choice['method']}` is for `type: timecourse`. Choose another method.")
    return {**choice, **{need: context[need] for need in needs}}
