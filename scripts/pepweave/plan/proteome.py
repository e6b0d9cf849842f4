"""The planning of `adjust_for`: the proteome is analysed like the sites, and a further step joins the two."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.io.tables import header_key
from pepweave.matrix import Message
from pepweave.models.design.formula import columns_of
from pepweave.models.design.random_terms import random_columns, spelled, split_formula
from pepweave.plan.analysis import Analysis, Variant
from pepweave.plan.jobs import InParts, Inputs
from pepweave.typedefs import Arguments, Settings

_PROTEOME_ROLES = ("read", "filtered", "normalized", "with_controls", "tested", "fit")
_UNUSED = {"adjust_for": None, "level": "protein", "gene_sets": None, "truth": None, "kinases": None}
_OF_THE_SITES_ALONE = {"decision": "pooled", "protein_test": "all_peptides", "imputation": [{"method": "none"}]}

Planner = Callable[[Settings], tuple[Analysis, pd.DataFrame]]  # gives the plan, and the samples that it tests


@dataclass(frozen=True)
class Pair:
    """One variant of the sites, and the analysis of the proteome that goes with it."""

    analysis: Analysis
    sites: Variant
    proteome: Analysis
    samples: pd.DataFrame
    protein_samples: pd.DataFrame
    shared: list[str]

    def adjusted(self, rule: str, settings: Arguments) -> Variant:
        """The variant whose `fit` is a step of that rule, which reads both matrices and both fits."""
        ours = self.sites.steps
        theirs = {role: step for role, step in self.proteome.steps.items() if role in _PROTEOME_ROLES}
        inputs = {"site_fit": ours["fit"], "proteome": theirs["tested"], "protein_fit": theirs["fit"]}
        steps = {**ours, **inputs, "fit": ours["tested"].then(rule, settings, **inputs)}
        return replace(self.sites, steps=steps, cohorts={theirs["read"].dataset: theirs})


def with_proteome(analysis: Analysis, samples: pd.DataFrame, sheet: pd.DataFrame, plan: Planner) -> Analysis:
    """Adjust every variant of a planned analysis. `sheet` is the proteome's, and `plan` plans an analysis of it."""
    name, adjust = analysis.settings["adjust_for"], analysis.traits.adjust
    assert adjust is not None  # only such types have the key
    variants, messages = [], list(analysis.messages)
    for variant in analysis.variants:
        try:
            settings, dropped = _proteome_settings(analysis.settings, variant, samples, sheet)
            proteome, its_samples = plan(settings)
        except InputError as error:
            raise InputError(
                f'the proteome "{name}" cannot be analysed like the sites: {error.problem} Compare only what both '
                "tables hold, or give the proteome settings of its own under `proteome`."
            ) from error
        shared, clashing = _shared_samples(samples, its_samples, analysis.groups)
        variants.append(adjust.load()(Pair(analysis, variant, proteome, samples, its_samples, shared)))
        paired = variants[-1].steps["fit"].settings["shared"]
        messages += _messages(name, dropped, clashing, shared=len(shared), paired=len(paired), total=len(samples))
        own = (each for each in proteome.messages if each.level == "warning" and each not in analysis.messages)
        messages += (Message("warning", f"Proteome: {each.text}") for each in own)
    if "comparison" in analysis.tables:
        messages.append(Message("info", "The variants are scored on the sites' own tests, without the proteome."))
    return replace(analysis, variants=variants, messages=list(dict.fromkeys(messages)))


def site_inputs(analysis: Analysis, variant: Variant) -> Inputs:
    """What the job that writes a variant's tables needs beside its fit, if its features are or may be sites."""
    if "site_fit" in variant.steps:
        return {role: variant.steps[role] for role in ("site_fit", "protein_fit")}
    return {"rolled_up": InParts(variant.steps["filtered"])} if analysis.rolls_up_unasked else {}


def _proteome_settings(
    settings: Settings, variant: Variant, samples: pd.DataFrame, sheet: pd.DataFrame
) -> tuple[Settings, list[str]]:
    """The sites' settings as far as the proteome's sheet allows, and the columns that had to be left out."""
    own = {**settings, "dataset": settings["adjust_for"], "rollup": settings["rollup"][:1]}
    own |= {stage: [choice] for stage, choice in variant.choices.items()}
    own |= {key: value for key, value in (_UNUSED | _OF_THE_SITES_ALONE).items() if key in settings}
    if own["normalization"][0]["method"] == "standards":
        own["normalization"] = [own["normalization"][0] | {"all_needed": False}]
    columns = {header_key(column): sheet[column] for column in sheet}
    own["subset"] = {
        column: [level for level in levels if level in set(columns.get(header_key(column), levels))] or levels
        for column, levels in settings["subset"].items()
    }
    dropped: list[str] = []

    def usable(names: list[str]) -> bool:
        lacking = [name for name in names if header_key(name) not in columns]
        dropped.extend(lacking)
        return not lacking

    if settings["design"] and "design" not in settings["proteome"]:
        terms, random = split_formula(settings["design"], samples)
        kept = [term for term in terms if usable(term)]
        tied = [term for term in random if usable(random_columns([term]))]
        if dropped:
            written = [":".join(f"`{column}`" for column in term) for term in kept]
            own["design"] = "~ " + " + ".join(["1", *written, *map(spelled, tied)]) if kept or tied else None
            used = set(map(header_key, [*columns_of(kept), *random_columns(tied)]))
            own["numeric"] = [column for column in settings["numeric"] if header_key(column) in used]
    if own.get("drift", "none") != "none" and not usable(["run_order"]):
        own["drift"] = "none"
    if own.get("block") and not usable([own["block"]]):
        own["block"] = None
    if (weights := own["statistics"][0].get("sample_weights")) and not usable([weights]):
        own["statistics"] = [own["statistics"][0] | {"sample_weights": None}]
    return own | settings["proteome"], list(dict.fromkeys(dropped))


def _shared_samples(ours: pd.DataFrame, theirs: pd.DataFrame, groups: Sequence[str]) -> tuple[list[str], list[str]]:
    """The samples that both sheets name, and those of them whose conditions differ, in which case none is shared."""
    columns = [column for column in groups if column in theirs and column != "sample"]
    first, second = (each.set_index("sample")[columns] for each in (ours, theirs))
    names = first.index.intersection(second.index, sort=False)
    clashing = names[(first.loc[names] != second.loc[names]).any(axis=1)].tolist()
    return [] if clashing else names.tolist(), clashing


def _messages(
    name: str, dropped: list[str], clashing: list[str], *, shared: int, paired: int, total: int
) -> Iterator[Message]:
    if dropped:
        yield Message(
            "warning",
            f'The sheet of "{name}" has no column {quoted(dropped)}, so the proteins\' own test does not allow for '
            "it. If it applies to the proteome too, add it there. If not, state `proteome: {design: ...}`.",
        )
    if clashing:
        yield Message(
            "warning",
            f'{quoted(clashing)} has other conditions in the sheet of "{name}", so samples of the same name were not '
            "taken to be the same. If they are, correct the sheets.",
        )
    if paired:
        text = f'{paired} of the {total} samples are also in "{name}", so a site\'s protein is subtracted within them.'
        yield Message("info", f"{text} Where that loses too many values, the two estimates are combined instead.")
    else:
        why = f'Too few samples ({shared}) are also in "{name}"' if shared else f'No sample is also in "{name}"'
        yield Message(
            "info",
            f"{why}, so each site's estimate is combined with its protein's. If both tables come from the same "
            "samples, give those the same names: the test gains power.",
        )
