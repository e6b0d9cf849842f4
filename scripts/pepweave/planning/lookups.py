"""The plan as the rules see it: from a job's wildcards to the files that it reads and its settings."""

import re
from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from pathlib import PurePath
from typing import Any

from pepweave.planning.analysis import Analysis, Variant
from pepweave.planning.layout import Layout

Lookup = Callable[[Any], Any]


def one_of(values: Iterable[str]) -> str:
    """A wildcard constraint. Braces cannot occur: `folder_name` escapes them."""
    return "|".join(map(re.escape, values)) or "(?!)"


class Lookups:
    """The wildcard `analysis` names an analysis's folder, and `outcome` that or the folder of one of its variants."""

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

    def recorded_settings(self, wildcards: Any) -> dict[str, Any]:
        return self._analysis(wildcards).recorded(wildcards.part)

    def current_outputs(self, wildcards: Any) -> dict[str, Any] | None:
        """What is no leftover. One job clears the rest away: that of the whole record."""
        if wildcards.part != "whole":
            return None
        analysis = self._analysis(wildcards)
        variants = [PurePath(folder).name for folder in analysis.outcomes() if folder != analysis.folder]
        return {"folder": f"{self.layout.results}/{analysis.folder}", "tables": analysis.tables, "variants": variants}

    def final_settings(self, wildcards: Any) -> Mapping[str, Any]:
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
