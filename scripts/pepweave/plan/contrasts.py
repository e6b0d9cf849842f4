"""The planning shared by analyses that test contrasts: their calls, and the scores against a `truth`."""

from collections.abc import Iterator
from typing import TypedDict

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.models.design.model import Model, ModelSpec
from pepweave.models.design.resolve import modelled_columns
from pepweave.models.design.sheet_names import weights_of
from pepweave.plan.analysis import Analysis
from pepweave.plan.jobs import InParts, Inputs, Job, UserFile, table_job
from pepweave.plan.proteome import site_inputs
from pepweave.typedefs import Choice

CALL_TABLES = ("differential", "filtered", "messages")
TRUTH_TABLES = ("evaluation", "known_truth")


class AdjustedColumns(TypedDict):
    """The fields of an `Analysis` that follow from its design."""

    adjusted: list[str]  # the sheet's columns in the terms, and the block
    numeric: list[str]  # those of them that are measurements


def contrast_jobs(analysis: Analysis) -> list[Job]:
    """The `call` job of the analysis's own folder, those of its variants, and then any `evaluate` job."""
    jobs = [
        table_job(
            "call",
            folder,
            (*CALL_TABLES, "power"),
            {"fit": variant.steps["fit"], **site_inputs(analysis, variant)},
            {**analysis.thresholds, **analysis.told, "power": variant.final.get("power")},
        )
        for folder, variant in analysis.outcomes().items()
    ]
    if truth := analysis.settings["truth"]:
        fits = {each.name: each.steps["fit"] for each in analysis.variants}
        inputs: Inputs = {
            "fits": fits,
            "read": InParts(analysis.steps["read"]),
            "truth": UserFile(truth),
            "tested": analysis.steps["tested"],
        }
        settings = {key: analysis.settings[key] for key in ("correction", "level", "alternative")}
        settings["model"] = None if analysis.traits.of_ratios else analysis.model  # a ratio has no mean for each side
        jobs.append(table_job("evaluate", analysis.folder, TRUTH_TABLES, inputs, settings))
    return jobs


def check_alternative(alternative: str, model: Model) -> Iterator[Message]:
    unsigned = [each.name for each in model.contrasts if not each.signed]
    if alternative == "two_sided" or not unsigned:
        return
    if len(unsigned) == len(model.contrasts):
        raise InputError("an F-test has no direction. Name a numerator and a denominator, or remove `alternative`.")
    text = (
        f"An F-test has no direction, so `alternative` does not apply to {quoted(unsigned)}: any change counts there."
    )
    yield Message("warning", text)


def check_linear_options(choice: Choice, model: Model, samples: pd.DataFrame) -> Iterator[Message]:
    if choice["method"] == "fold_change" and not all(each.signed for each in model.contrasts):
        raise InputError("an F-test has no fold change. Name a numerator and a denominator, or choose `moderated_t`.")
    if column := choice.get("sample_weights"):
        weights_of(samples, column)
    if choice.get("fit") == "huber" and (model.block is not None or model.random):
        raise InputError("`fit: huber` takes no `block` or random term. Use least squares, or make it a plain term.")
    if choice.get("fit") == "huber":
        yield Message(
            "warning",
            "`fit: huber` gives p-values that are too small in small studies, most of all in paired ones. "
            "For error rates that hold, use least squares.",
        )


def design_of(spec: ModelSpec) -> AdjustedColumns:
    """The sheet's columns that a model allows for, as the fields `adjusted` and `numeric` of an `Analysis`."""
    return {"adjusted": modelled_columns(spec), "numeric": list(spec["numeric"])}
