"""Which samples an analysis uses, and the checks that no technical repeat counts as a biological one."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np
import pandas as pd

from pepweave.arrays import Bools
from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import LABELS
from pepweave.io.sheets.placeholders import may_be_placeholder
from pepweave.io.sheets.roles import BLANK, QC, is_control, roles, run_order
from pepweave.matrix import Message
from pepweave.models.design.plexes import (
    check_marks,
    check_references,
    find_references,
    first_of_each_specimen,
    marked_references,
    specimens,
)
from pepweave.models.design.sheet_names import find_column, in_subset
from pepweave.plan.analysis import Choices
from pepweave.plan.config.schema import methods
from pepweave.plan.steps import Context, Step, is_levelled
from pepweave.typedefs import Arguments, Comparing, Settings

_MOST_LEVELS = 50
_USE_COUNTS = "Set `statistics: counts`, or for a pull-down `type: pulldown` with its `control`."
_USE_INTENSITIES = (
    "Choose the export's intensities with the dataset's `quantity`, or compare conditions in a differential analysis "
    "with `statistics: counts`."
)


@dataclass(frozen=True)
class Selection:
    """The samples of an analysis.

    Reference channels serve the normalization, and controls (QC pools and blanks) the checks. Neither is tested.
    """

    everything: pd.DataFrame
    chosen: Bools
    references: Bools
    subset: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, samples: pd.DataFrame, settings: Settings) -> "Selection":
        bridged = [each for each in settings["normalization"] if each["method"] == "reference_channel"]
        if isobaric := "plex" in samples or "channel" in samples:
            check_marks(samples)
        references = np.array(marked_references(samples) & isobaric)
        for choice in bridged:
            references |= find_references(samples, choice["references"])
        run_order(samples)  # refuses what is no number
        wanted = in_subset(samples, settings["subset"]) & ~references
        chosen = wanted & ~is_control(samples)
        if wanted.any() and not chosen.any():
            raise InputError("only runs with the `role` qc or blank are left. Check that column, and any `subset`.")
        if not chosen.any():
            raise InputError("only reference channels are left. Check `subset` and the references.")
        repeats = ~first_of_each_specimen(samples[chosen])
        if repeats.any() and len(bridged) < len(settings["normalization"]):
            raise InputError(
                f"{quoted(dict.fromkeys(specimens(samples[chosen])[repeats]))} is in several plexes, and would count "
                "as several replicates. Use `normalization: reference_channel`, or mark it in a column `reference`, "
                "or name its rows apart and tie them with `block`."
            )
        return cls(samples, chosen, references, settings["subset"])

    @property
    def controls(self) -> Bools:
        return _controls_of(self.everything, self.chosen, self.subset)

    def names(self, which: Bools) -> list[str]:
        return self.everything["sample"][which].tolist()

    @property
    def samples(self) -> pd.DataFrame:
        """The sample table as it is after the normalization."""
        chosen = self.everything[self.chosen]
        return chosen[first_of_each_specimen(chosen)].reset_index(drop=True)

    def first_steps(self, read: Step, choices: Choices, context: Context) -> dict[str, Step]:
        """Plan the steps that read, filter and normalize."""
        normalization, kept = choices["normalization"], self.chosen
        if normalization["method"] == "reference_channel":
            plexes = self.everything.get("plex", pd.Series("", self.everything.index))
            references = find_references(self.everything, normalization["references"])
            references = references & plexes.isin(plexes[kept]).to_numpy()
            kept = kept | references
            check_references(self.everything[kept], references[kept])
            normalization = normalization | {"references": self.everything["sample"][references].tolist()}
        filters = choices["filter"]
        if normalization["method"] == "standards":
            filters = filters | {"standards": normalization["proteins"]}
        if comparing := context.get("comparing"):
            if not _models_counts(choices, comparing):
                filters = filters | {"counts_remedy": _USE_COUNTS if comparing["of_conditions"] else _USE_INTENSITIES}
            if is_levelled(choices) and normalization.get("centre") != "none":
                normalization = normalization | {"comparing": comparing}
        filtered = self.filter_step(read, filters, context, kept)
        normalized = filtered.then_method("normalization", normalization, context)
        steps = {"read": read, "filtered": filtered, "normalized": normalized}
        if controls := self.names(self.controls & ~kept):  # a pool that serves as a reference is used up
            method = {} if normalized is filtered else normalized.settings
            # The controls may have no value in the design's columns.
            method = {key: value for key, value in method.items() if key not in ("comparing", "covariates")}
            joining = {"controls": controls, "study": self.names(kept), "normalization": method or {"method": "none"}}
            steps["with_controls"] = normalized.then("add_controls", joining, read=read)
        if filters.get("max_qc_cv"):
            limits = {key: value for key, value in filters.items() if key in ("max_qc_cv", "min_features")}
            steps = then_on_all_runs(steps, "filter_on_pools", limits)
        return steps

    def filter_step(self, read: Step, filters: Arguments, context: Context, kept: Bools) -> Step:
        names, filters = self.everything["sample"], before_normalization(filters)
        settings = {
            "without": names[~kept].tolist(),
            "uncounted": names[kept & self.references].tolist(),
            "groups": context["groups"] if filters["min_per_condition"] else [],
        }
        if "series" in context:
            return read.then("filter_series", {"series": context["series"], **settings, **filters})
        return read.then("filter", settings | dict(filters))

    def control_notes(self, settings: Settings) -> Iterator[Message]:
        if len({each.get("max_qc_cv") for each in settings.get("filter", ())}) > 1:
            text = "Variants are scored on copies of the study without its pools, so no score reflects `max_qc_cv`."
            yield Message("warning", f"{text} Compare their own tables instead.")
        for role, title in ((QC, "QC runs"), (BLANK, "blanks")):
            if names := self.names(self.controls & ~self.references & (roles(self.everything) == role).to_numpy()):
                yield Message("info", f"These {title} are in the quality checks and in no fit: {quoted(names)}.")

    def messages(self, settings: Settings, modelled: Sequence[str | None]) -> Iterator[Message]:
        """Yield notes and warnings about the chosen samples.

        `modelled` are the columns that the analysis accounts for.
        """
        samples = self.samples
        if self.references.any():
            names = quoted(self.everything["sample"][self.references])
            yield Message("info", f"These reference channels are not tested: {names}.")
        unbridged = any(each["method"] != "reference_channel" for each in settings["normalization"])
        if unbridged and "plex" in samples and samples["plex"].nunique() > 1 and "plex" not in modelled:
            yield Message(
                "warning",
                "The samples are in several plexes, whose intensities differ for each feature. Use "
                "`normalization: reference_channel`, or add `plex` to `design`.",
            )
        yield from _repeat_warnings(samples, modelled)
        yield from _idle_options(samples, settings)
        for column in samples.columns.intersection(["condition", *filter(None, modelled)]):
            yield from _typing_slips(samples[column])
        for column in samples.columns.intersection(["condition", *LABELS, *filter(None, modelled)]):
            yield from _placeholder_levels(samples, column)


def before_normalization(filters: Arguments) -> Arguments:
    """The filters but for that on the pools, which waits until the runs are levelled."""
    return {key: value for key, value in filters.items() if key != "max_qc_cv"}


def then_on_all_runs(steps: Mapping[str, Step], rule: str, settings: Arguments) -> dict[str, Step]:
    """Follow the normalization with a step that gets and returns the samples together with any controls."""
    if "with_controls" not in steps:
        return {**steps, "normalized": steps["normalized"].then(rule, settings)}
    changed = steps["with_controls"].then(rule, settings)
    return {**steps, "with_controls": changed, "normalized": changed.then("drop_controls", {})}


def _controls_of(samples: pd.DataFrame, chosen: Bools, subset: Mapping[str, Sequence[str]]) -> Bools:
    """The controls that go with the chosen samples: all but those of a level, such as a tissue, that is left out."""
    controls, study = is_control(samples).copy(), samples[~is_control(samples)]
    for name, levels in subset.items():
        column = find_column(samples, name)
        controls &= ~samples[column].isin(set(study[column]) - {"", *levels}).to_numpy()
    if "plex" in samples:
        controls &= samples["plex"].isin(["", *samples["plex"][chosen]]).to_numpy()
    return controls


def _models_counts(choices: Choices, comparing: Comparing) -> bool:
    """Whether the test is made for spectral counts, or gives way to one that is, as a pull-down's default does."""
    test = methods("statistics").get(choices["statistics"]["method"], {}) if "statistics" in choices else {}
    return bool(test.get("takes_counts") or (comparing.get("of_baits") and test.get("adapts")))


def _typing_slips(levels: pd.Series) -> Iterator[Message]:
    """Warn of a level of one sample that is spelled nearly like a replicated one.

    Other digits are taken to be meant.
    """
    counts = levels[levels != ""].value_counts()
    if len(counts) > _MOST_LEVELS:  # subjects or measurements
        return
    for lone in counts.index[counts == 1]:
        alike = [level for level in counts.index[counts > 1] if re.findall(r"\d", level) == re.findall(r"\d", lone)]
        for meant in get_close_matches(lone, alike, n=1, cutoff=0.8):
            yield Message(
                "warning",
                f'Only one sample has the {levels.name} "{lone}", which counts as a level of its own. If "{meant}" was '
                "meant, correct the sheet.",
            )


def _placeholder_levels(samples: pd.DataFrame, column: str) -> Iterator[Message]:
    if (marked := may_be_placeholder(samples[column].astype("str"))).any():
        yield Message(
            "warning",
            f'{quoted(samples[column][marked].unique())} counts as a level of "{column}", for '
            f"{quoted(samples['sample'][marked])}. If it means that the value is not known, or that a channel is "
            "unused, fill it in or leave those samples out.",
        )


def _repeat_warnings(samples: pd.DataFrame, modelled: Sequence[str | None]) -> Iterator[Message]:
    """Warn of signs that samples are not independent, which some designs have for good reason."""
    if "fraction" in samples and "fraction" not in modelled and len(set(samples["fraction"]) - {""}) > 1:
        yield Message(
            "warning",
            "Samples differ in `fraction`, and each counts as a biological replicate. If they are fractions of one "
            "sample, give them one `sample` name.",
        )
    if {"condition", "replicate", "channel"} <= set(samples) and "replicate" not in modelled:
        known = samples[samples["replicate"] != ""]
        if (repeated := known.duplicated(["condition", "replicate"])).any():
            names = quoted(known["replicate"][repeated].unique())
            yield Message(
                "warning",
                f"Several channels of one condition have the same `replicate` ({names}), and each"
                " counts as a biological replicate. If they are one subject, set `block: replicate`.",
            )


def _idle_options(samples: pd.DataFrame, settings: Settings) -> Iterator[Message]:
    """Tell of a test's options about samples that can have no effect on these."""
    for choice in settings.get("statistics", ()):
        if choice.get("correlation") == "pooled":
            if "|" in re.sub("`[^`]*`", "", settings["design"] or ""):
                yield Message("info", "`correlation: pooled` has no effect, since the design has random terms.")
            elif not settings["block"]:
                yield Message("info", "`correlation: pooled` has no effect, since there is no `block`.")
        if (column := choice.get("sample_weights")) in samples and samples[column].nunique() == 1:
            yield Message("info", f'`sample_weights` has no effect, since every sample has the same "{column}".')


def check_independent(samples: pd.DataFrame, block: str | None) -> None:
    if block is None and "technical_replicate" in samples and len(set(samples["technical_replicate"]) - {""}) > 1:
        raise InputError(
            "the sheet numbers technical replicates, but each has its own `sample` name, so they would count as "
            "biological ones. Give them one name and put the runs' names in a column `run`, or set `block`."
        )
