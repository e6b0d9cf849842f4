"""Checking an outcome and its covariates against the sheet, before anything is fitted."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.block_sheets import RUN_BLOCK
from pepweave.analyses.metaprotein.outcome import Kind, Outcome, level_of_yes
from pepweave.arrays import Floats
from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.models.design.sheet_names import check_filled, check_level, find_column, levels_of, numbers_of
from pepweave.typedefs import Settings

EVENTS_PER_TERM, ENOUGH_EVENTS = 10, 20
_MOST_NUMBERED_LEVELS = 10
_FAR_OUT, _SKEWED = 4.0, 1.5  # in interquartile ranges beyond the quartiles; the third standardized moment
_GIVES_AWAY = 0.95  # the share of a numeric outcome's variance


def check_keys(given: Settings) -> None:
    keys = {key for key in ("column", "time", "event") if given.get(key)}
    if keys not in ({"column"}, {"time", "event"}):
        raise InputError(
            "give either `column`, for classes or a number, or both `time` and `event`, for survival. "
            f"This has {quoted(sorted(keys)) if keys else 'none of them'}."
        )
    if given["negative"] and not given.get("positive"):
        raise InputError('the key "positive" is missing, which `negative` needs. Add it.')


def check_outcome(settings: Settings, samples: pd.DataFrame) -> list[Message]:
    """Put the outcome and the covariates into the sheet's own names, and return what the user should know."""
    given = settings["outcome"]
    given = given | {key: find_column(samples, given[key]) for key in ("column", "time", "event") if given.get(key)}
    if Outcome(**given).kind == "numeric":
        given |= _two_classes(samples, given["column"])
    messages = list(_resolve_levels(given, samples))
    settings["outcome"], outcome = given, Outcome(**given)
    target = outcome.values(samples)
    known = ~np.isnan(target)
    _check_known(settings, samples, outcome, target)
    check_enough(outcome.kind, target, samples[settings["block"] or "sample"], settings["predictor"]["folds"])
    terms = 1 + _check_covariates(settings, samples[known], outcome, target[known])
    if outcome.kind != "classes" and not known.all():
        text = f"{quoted(samples['sample'][~known])} lack the outcome. They are predicted, but not learnt from."
        messages.append(Message("info", text))
    if outcome.kind == "numeric":
        messages += _shape_warnings(outcome.column, target[known], samples["sample"][known])
    if outcome.kind == "survival":
        messages += _event_notes(outcome, target, samples, settings["block"], terms)
    return messages


def check_enough(kind: Kind, target: Floats, units: pd.Series, folds: int) -> None:
    if kind == "classes":
        what, fewest = "the smaller class has {} independent samples", min(units[target == k].nunique() for k in (0, 1))
        if not fewest:
            raise InputError("a class of the outcome has no samples, and a predictor needs both. Check `outcome`.")
    elif kind == "numeric":
        what, fewest = "{} independent samples have a value", units[~np.isnan(target)].nunique()
    else:
        what, fewest = "{} independent samples had the event", units[target > 0].nunique()
    if fewest < folds:
        raise InputError(
            f"{what.format(fewest)}, too few for {folds} folds. "
            "Lower `predictor: {folds: ...}`, which is at least 2, or leave out `outcome`."
        )
    if kind == "survival" and not (target[target > 0].min() < target).any() and not (target < 0).any():
        raise InputError("every sample has the same time and status, so there is nothing to predict. Check `time`.")


def _two_classes(samples: pd.DataFrame, column: str) -> Settings:
    """`positive` for a column of 0 and 1, and nothing for a measurement."""
    if level := level_of_yes(samples[column]):
        return {"positive": level}
    remedy = "If it holds classes, name the one to predict with `positive`."
    try:
        numbers = Outcome(column).values(samples)
    except InputError as error:
        raise InputError(f"{error.problem} {remedy}") from error
    if (count := len(np.unique(numbers[~np.isnan(numbers)]))) < 3:
        raise InputError(f'the column "{column}" has {count} different values, too few for a measurement. {remedy}')
    return {}


def _resolve_levels(given: Settings, samples: pd.DataFrame) -> Iterator[Message]:
    if not given.get("positive"):
        return
    column = given.get("event") or given["column"]
    for level in (given["positive"], *given["negative"]):
        check_level(samples, column, level)
    others = [level for level in levels_of(samples, column) if level not in ("", given["positive"])]
    if not (others or given.get("event")) or given["positive"] in given["negative"]:
        raise InputError(f'the outcome has the one class "{given["positive"]}". A predictor needs a second one.')
    if len(others) > 1 and not given["negative"]:
        rest = "censored" if given.get("event") else "the negative class"
        yield Message(
            "warning", f"{quoted(others)} all count as {rest}. If some should not, set `negative` or `subset`."
        )
    given["negative"] = given["negative"] or others


def _check_known(settings: Settings, samples: pd.DataFrame, outcome: Outcome, target: Floats) -> None:
    for known in settings["known"]:
        if known in outcome.columns or (
            known not in settings["numeric"] and pd.Series(target).groupby(samples[known]).nunique().max() == 1
        ):
            if known == RUN_BLOCK and settings["train_with"]:
                raise InputError("no block of runs has both classes, so the outcome cannot be told from the block.")
            raise InputError(f'"{known}" gives the outcome away, so it cannot be in `known`. Take it out.')


def check_blind(columns: np.ndarray, target: Floats, kind: Kind) -> None:
    """Refuse `known` columns that amount to the outcome: the fit has seen them, so no fold would be blind."""
    wanted = np.abs(target) if kind == "survival" else target
    fitted = _fitted(columns.T, wanted)
    if kind == "classes" and fitted[target == 1].min() > fitted[target == 0].max() + 1e-4:
        how = "separate its classes"
    elif kind != "classes" and (wanted - fitted).var() < (1 - _GIVES_AWAY) * wanted.var():
        how = "explain nearly all of it"
    else:
        return
    raise InputError(f"the columns of `known` give the outcome away: they {how}. Take out those that follow it.")


def _fitted(columns: np.ndarray, target: Floats) -> Floats:
    design = np.column_stack([np.ones(len(target)), columns])
    return design @ np.linalg.lstsq(design, target, rcond=1e-6)[0]


def _check_covariates(settings: Settings, samples: pd.DataFrame, outcome: Outcome, target: Floats) -> int:
    """Check the covariates among the samples with an outcome, and count their coefficients."""
    if not settings["covariates"]:
        return 0
    from pepweave.analyses.metaprotein.model import known_columns

    names = settings["covariates"] = list(dict.fromkeys(find_column(samples, name) for name in settings["covariates"]))
    for name in names:
        if name in (*outcome.columns, settings["block"]):
            raise InputError(f'"{name}" is the outcome or the `block`, so it cannot be in `covariates`. Take it out.')
        check_filled(samples, name)
        if name not in settings["numeric"] and _looks_measured(samples, name):
            raise InputError(
                f'the covariate "{name}" has {samples[name].nunique()} different numbers, and each would be a level. '
                "If it is a measurement, list it under `numeric`; if not, put a letter before each number."
            )
    columns = known_columns(samples, names, settings["numeric"]).to_numpy(float)
    count, survival = columns.shape[1], outcome.kind == "survival"
    if count + 3 > (room := (target > 0).sum() if survival else len(target)):
        raise InputError(
            f"`covariates` need {count} coefficients, too many for {room} {'events' if survival else 'samples'}. "
            "Take some out, or merge their levels."
        )
    if not survival and (target - _fitted(columns, target)).std() < 1e-6 * target.std():
        raise InputError("`covariates` determine the outcome, so nothing is left to test. Take out those that do.")
    return count


def _looks_measured(samples: pd.DataFrame, name: str) -> bool:
    with suppress(InputError):
        return len(np.unique(numbers_of(samples, name))) > _MOST_NUMBERED_LEVELS
    return False


def _shape_warnings(column: str, values: Floats, names: pd.Series) -> Iterator[Message]:
    low, high = np.quantile(values, [0.25, 0.75])
    far = (high > low) & (np.maximum(low - values, values - high) > _FAR_OUT * (high - low))
    if far.any():
        text = f'The "{column}" of {quoted(names[far])} is far from the rest, and can decide the slopes and the'
        text += (
            " predictor. Check it: a code for an unknown value must be an empty cell. If it is right, use logarithms."
        )
        yield Message("warning", text)
    elif abs(skew := float((((values - values.mean()) / values.std()) ** 3).mean())) > _SKEWED:
        text = f'"{column}" is skewed (skewness {skew:.1f}), so a few samples weigh most in the slopes and the'
        yield Message("warning", f"{text} predictor. Consider a column of its logarithms or ranks.")


def _event_notes(
    outcome: Outcome, target: Floats, samples: pd.DataFrame, block: str | None, terms: int
) -> Iterator[Message]:
    labels, had = outcome.labels(samples), target > 0
    text = f'{had.sum()} samples had the event ({quoted(labels[had].unique())} in "{outcome.event}"), and'
    yield Message("info", f"{text} {(target < 0).sum()} are censored.")
    events, needed = samples[block or "sample"][had].nunique(), max(ENOUGH_EVENTS, EVENTS_PER_TERM * terms)
    if events < needed:
        text = f"There are only {events} independent events, and this model needs about {needed}. Hazard ratios may be"
        remedy = "Use fewer `covariates`, or merge their levels." if terms > 2 else "Treat them as leads to confirm."
        yield Message("warning", f"{text} exaggerated and their p-values inexact. {remedy}")
