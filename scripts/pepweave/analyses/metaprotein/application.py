"""Applying a saved model to new cohorts: align, project and predict."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.alignment import align
from pepweave.analyses.metaprotein.outcome import Outcome, OutcomeSpec, kind_of, level_of_yes
from pepweave.analyses.metaprotein.projection import Projection, project
from pepweave.analyses.metaprotein.saved import Model, sample_digests
from pepweave.analyses.metaprotein.scoring import (
    PERFORMANCE_COLUMNS,
    PREDICTION_COLUMNS,
    ROC_COLUMNS,
    score_predictions,
)
from pepweave.analyses.metaprotein.selection import FEWEST_VALUES
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix, Message
from pepweave.preprocessing.filtering.variation import is_constant
from pepweave.typedefs import Choice, Settings

FEWEST_FEATURES, LOW_SHARE = 10, 0.5
ENOUGH_TO_CENTRE = 10
_Z95 = 1.959964
_COLUMNS = {
    "predictions": PREDICTION_COLUMNS,
    "roc": ROC_COLUMNS,
    "performance": PERFORMANCE_COLUMNS,
    "scores": ["metaprotein", "sample", "score", "low", "high"],
    "alignment": ["feature", "model_feature", "basis", "protein", "ppm_error", "rt_error", "log_odds"],
}
_WHAT = {"classes": "one of two classes", "numeric": "a number", "survival": "survival"}
_NO_LEVEL = ("classes", "numeric")  # a model of classes, and an `outcome` that names only their column
Results = tuple[dict[str, pd.DataFrame], list[Message]]


def apply_model(
    model: Model,
    cohorts: Mapping[str, Matrix],
    *,
    alignment: Settings,
    outcome: OutcomeSpec | None = None,
    normalization: Choice,
) -> Results:
    """Score each cohort with a model, and return the result tables and messages.

    `outcome` says how the cohorts' sheets spell the outcome, if not as the model's did.
    """
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in _COLUMNS}
    messages = _check_settings(model, outcome, normalization) if cohorts else []
    for dataset, matrix in cohorts.items():
        try:
            tables, told = _apply(model, matrix, outcome, **alignment)
        except InputError as error:
            raise InputError(f'the model cannot be applied to "{dataset}": {error.problem}') from error
        messages += [Message(each.level, f'"{dataset}": {each.text}') for each in (*matrix.messages, *told)]
        for name, table in tables.items():
            parts[name] += [table.assign(dataset=dataset)] if len(table) else []
    joined = {name: pd.concat(each or [pd.DataFrame()], ignore_index=True) for name, each in parts.items()}
    columns = {name: ["dataset", *each] for name, each in _COLUMNS.items()}
    for name in ("predictions", "performance"):  # a number or survival adds its own
        columns[name] = list(dict.fromkeys([*columns[name], *joined[name]]))
    return {name: table.reindex(columns=columns[name]) for name, table in joined.items()}, messages


def _check_settings(model: Model, outcome: OutcomeSpec | None, normalization: Choice) -> list[Message]:
    texts = []
    if dict(normalization) != model.normalization:
        texts.append(
            f"The model was fitted after the normalization {model.normalization}, and these data have had "
            f"{dict(normalization)}. Set `normalization` to the model's, or the scores may be off."
        )
    if outcome and model.predictor is None:
        texts.append("The model was fitted without an outcome, so it gives scores and no predictions.")
    elif outcome and (kind := kind_of(model.outcome)) != kind_of(outcome) and (kind, kind_of(outcome)) != _NO_LEVEL:
        raise InputError(
            f"the model predicts {_WHAT[kind]}, and `outcome` describes {_WHAT[kind_of(outcome)]}. Correct "
            "`outcome`, or leave it out to use the model's columns."
        )
    elif (
        outcome and model.outcome and kind_of(outcome) == "classes" and outcome["positive"] != model.outcome["positive"]
    ):
        texts.append(
            f'The probabilities are those of the model\'s class "{model.outcome["positive"]}". They are scored as if '
            f'"{outcome["positive"]}" meant the same.'
        )
    return [Message("warning", text) for text in texts]


def _apply(
    model: Model,
    matrix: Matrix,
    outcome: OutcomeSpec | None,
    *,
    centre: str = "auto",
    min_share: float = 0.05,
    **matching: Any,
) -> Results:
    own_means, centring = _choose_centre(centre, len(matrix.samples))
    matches = align(model.features, matrix.features, **matching)
    values = np.where(matrix.observed, matrix.values, np.nan)[matches["row"]]
    digests = sample_digests(matrix.values[matches["row"]], matches["model_row"].to_numpy())
    usable = (~np.isnan(values)).sum(axis=1) >= (FEWEST_VALUES if own_means else 1)
    matches, values = matches[usable], values[usable]
    messages = [*_check_overlap(matches, values, model, matrix.samples["sample"], min_share), centring]
    if is_constant(values):
        raise InputError(
            "nothing varies in the features that it shares with the model. Check that its export holds each sample's "
            "own measurements, and that the right columns are read."
        )
    if seen := list(matrix.samples["sample"][np.isin(digests, model.learnt_from)]):
        text = f"The predictor was trained on the very values of {quoted(seen)}. Their predictions, and any score with"
        messages.append(Message("warning", f"{text} them, validate nothing. Leave them out."))
    parameters = model.parameters.take_features(matches["model_row"].to_numpy())
    projection = project(values, parameters, factors=len(model.factors), own_means=own_means, gaps=model.gaps)
    known = model.features.iloc[matches["model_row"]]
    names = {"model_feature": known["feature"].to_numpy(), "protein": known["protein"].to_numpy()}
    tables, told = _predict(model, projection, matrix.samples, outcome)
    tables["alignment"] = matches.assign(feature=matrix.features["feature"].to_numpy()[matches["row"]], **names)
    tables["scores"] = _score_table(model, projection, matrix.sample_names)
    return tables, messages + told


def _choose_centre(centre: str, samples: int) -> tuple[bool, Message]:
    if centre == "cohort" and samples < FEWEST_VALUES:
        raise InputError(
            f"a cohort's own means need {FEWEST_VALUES} samples, and it has {samples}. "
            "Set `alignment: {centre: training}`."
        )
    if centre == "cohort" or (centre == "auto" and samples >= ENOUGH_TO_CENTRE):
        text = (
            "Each feature is centred on its mean in this cohort. That assumes a mix of outcomes like the training "
            "cohort's: with another mix, all scores and predictions shift. See `alignment: {centre: ...}`."
        )
        return True, Message("info" if samples >= ENOUGH_TO_CENTRE else "warning", text)
    text = (
        "Each feature is compared with its mean in the training cohort, with an offset for each sample. If another "
        "instrument or batch shifts single features, the scores and predictions are biased, and the intervals "
        "do not show it."
    )
    return False, Message("warning", text)


def _check_overlap(
    matches: pd.DataFrame, values: np.ndarray, model: Model, samples: pd.Series, min_share: float
) -> list[Message]:
    total, counts = len(model.features), (~np.isnan(values)).sum(axis=0)
    fewest = min(FEWEST_FEATURES, total)
    text = f"{len(matches):,} of the model's {total:,} features are matched and measured"
    if len(matches) < (needed := max(fewest, int(np.ceil(min_share * total)))):
        raise InputError(
            f"only {text}, and {needed:,} are needed. Check that both exports name peptides and proteins alike, or "
            "give both `mz` and `rt`. The limit follows `alignment: {min_share: ...}`."
        )
    if empty := list(samples[counts == 0]):
        raise InputError(f"no matched feature has a value in {quoted(empty)}. Leave such samples out.")
    messages = [Message("info", f"{text}, {(matches['basis'] == 'position').sum():,} by m/z and retention time.")]
    if len(matches) < LOW_SHARE * total:
        text = f"It has only {len(matches) / total:.0%} of the model's features. A metaprotein with none scores near 0,"
        messages.append(Message("warning", f"{text} with a wide interval, and predictions lose what it would tell."))
    if thin := list(samples[counts < max(fewest, len(matches) / 4)]):
        text = f"Few of the matched features have a value in {quoted(thin)}, whose results therefore say little."
        messages.append(Message("warning", text))
    return messages


def _predict(model: Model, projection: Projection, samples: pd.DataFrame, given: OutcomeSpec | None) -> Results:
    if model.predictor is None or model.outcome is None:
        return {}, []
    own = Outcome(**model.outcome)
    outcome = _as_spelled(Outcome(**given), own, samples) if given else own
    target, messages = _observed(outcome, samples, asked=bool(given))
    predicted = model.predictor.predict(projection.scores, projection.dense, own.kind)
    tables = score_predictions(predicted, target, samples["sample"], outcome.labels(samples), own.kind)
    if not messages and tables["performance"].empty:
        text = f'Without both classes in "{outcome.column}", there is no ROC curve.'
        lacking = f"Without known outcomes in {quoted(outcome.columns)} to compare, the predictions are not scored."
        messages.append(Message("info", text if own.kind == "classes" else lacking))
    return tables, messages


def _as_spelled(given: Outcome, own: Outcome, samples: pd.DataFrame) -> Outcome:
    """Fill in the levels that an `outcome` leaves out, from the model's own or from the sheet."""
    labels = given.labels(samples)
    if not given.positive and own.positive:
        if own.kind == "classes" or given.event == own.event:
            given = replace(given, positive=own.positive, negative=own.negative)
        if own.kind == "classes" and level_of_yes(pd.Series([own.positive, *own.negative])) == own.positive:
            given = replace(given, positive=yes, negative=()) if (yes := level_of_yes(labels)) else given
    if given.positive and not given.negative:
        given = replace(given, negative=sorted(set(labels) - {"", given.positive}))
    return given


def _observed(outcome: Outcome, samples: pd.DataFrame, *, asked: bool) -> tuple[np.ndarray, list[Message]]:
    """A new cohort's outcomes. Those that cannot be read cost it its scoring, and not its predictions."""
    unknown, labels = np.full(len(samples), np.nan), outcome.labels(samples)
    if absent := [column for column in outcome.columns if column not in samples]:
        text = f"Its sheet has no column {quoted(absent)}, so the predictions are not scored."
        return unknown, [Message("warning", text)] if asked else []
    try:
        target = outcome.values(samples)
    except InputError as error:
        return unknown, [Message("warning", f"The predictions are not scored: {error.problem}")]
    if not outcome.positive or not (strange := sorted(set(labels) - {"", outcome.positive, *outcome.negative})):
        return target, []
    if outcome.kind == "survival" and not {outcome.positive, *outcome.negative} <= set(labels):
        text = f'"{outcome.event}" holds {quoted(strange)}, so it may be coded in another way, and the predictions are'
        return unknown, [Message("warning", f'{text} not scored. Mark an event with "{outcome.positive}".')]
    text = f"The outcomes {quoted(strange)} are in neither class. Those samples are predicted, but not scored."
    return target, [Message("warning", text)]


def _score_table(model: Model, projection: Projection, samples: list[str]) -> pd.DataFrame:
    score, margin = projection.mean[model.in_use].ravel(), _Z95 * projection.sd[model.in_use].ravel()
    cells = pd.MultiIndex.from_product(
        [np.array(model.factors)[model.in_use], samples], names=["metaprotein", "sample"]
    )
    return cells.to_frame(index=False).assign(score=score, low=score - margin, high=score + margin)
