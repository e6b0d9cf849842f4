"""The design that follows from what each label carried: Eq. 1 of Ting et al. 2009, for any number of conditions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.columns import ABOVE, BELOW, PAIR, RUN, conditions_of
from pepweave.arrays import Bools, Floats
from pepweave.io.readers.export import LABELS, RATIOS
from pepweave.models.design.checks import rank
from pepweave.models.design.contrasts import Contrast, Weights
from pepweave.models.design.formula import columns_of, encoder
from pepweave.models.design.model import Model
from pepweave.models.design.random_terms import RandomSpec, RandomTerm, build_random
from pepweave.models.design.sheet_names import numbers_of

_HEAVY_LIGHT, _MEDIUM_LIGHT, _HEAVY_MEDIUM = RATIOS
_MISFIT = np.array([1, -1, -1])  # log H/L - log M/L - log H/M = 0
_AGAINST_THE_OTHERS = {"light": (-1, -1, 0), "medium": (0, 1, -1), "heavy": (1, 0, 1)}  # weights of RATIOS


class RatioCovariates(TypedDict, total=False):
    """What a ratio's design has beside the labels."""

    terms: list[list[str]]
    numeric: list[str]  # the columns that are measurements and not factors
    baseline: dict[str, str]  # for each factor, the level at which it shifts no ratio
    block: str | None  # the column that names correlated runs
    random: list[RandomSpec]  # in each level of these, each condition is a culture with a deviation of its own
    label_effect: bool  # whether the labels have a bias of their own


class RatioSpec(RatioCovariates):
    """The keyword arguments of `build_ratio_model`."""

    contrasts: dict[str, Weights | None]  # the weights of the conditions, or None for an F-test of them all


@dataclass(frozen=True)
class RatioModel:
    """A model of independent combinations of the ratios. With two labels these are the ratios themselves."""

    model: Model
    mixing: Floats  # ratio columns x the model's observations
    triples: list[tuple[int, int, int, int]]  # of each run with three labels: its ratios, and the observation added

    @property
    def used(self) -> Bools:
        """The observations that runs with no gap give."""
        return ~np.isnan(self.observations(np.zeros((1, len(self.mixing))))[0])

    def observations(self, ratios: Floats) -> Floats:
        """Turn the ratio columns into the model's independent observations.

        The three ratios of a run have two degrees of freedom: one of them, and the third label against its mean.

        An engine's three ratios need not agree, so they share the misfit evenly. Where a label is missing, the one
        ratio that is left stands in.
        """
        ratios = ratios.copy()
        for first, second, third, _ in self.triples:
            across, lower, upper = ratios[:, [first, second, third]].T
            for column, implied in ((first, lower + upper), (second, across - upper), (third, across - lower)):
                ratios[:, column] = np.where(np.isnan(ratios[:, column]), implied, ratios[:, column])
            misfit = np.nan_to_num(across - lower - upper) / 3
            ratios[:, [first, second, third]] -= misfit[:, None] * _MISFIT
        observed = np.nan_to_num(ratios) @ self.mixing
        observed[np.isnan(ratios) @ np.abs(self.mixing) > 0] = np.nan
        for *_, added in self.triples:
            observed[np.ix_(~np.isnan(observed[:, added]), self.mixing[:, added] != 0)] = np.nan
        return observed


def label_design(columns: pd.DataFrame) -> Floats:
    """The design of the labels: +1 for the condition in the heavier label and -1 for that in the lighter."""
    conditions = np.array(conditions_of(columns))
    return (columns[[ABOVE]].to_numpy() == conditions) * 1.0 - (columns[[BELOW]].to_numpy() == conditions)


def directions(columns: pd.DataFrame) -> Floats:
    """The signs that turn all ratios one way: over the condition in more runs, such as a reference, or else by name."""
    runs = _runs_of_conditions(columns)
    order = {name: (-count, name) for name, count in runs.items()}
    return np.array([-1.0 if order[above] < order[below] else 1.0 for above, below in columns[[ABOVE, BELOW]].values])


def label_effects(columns: pd.DataFrame) -> Floats:
    """The bias of the heavy and of the medium label over the light one."""
    effects = {_HEAVY_LIGHT: (1.0, 0.0), _MEDIUM_LIGHT: (0.0, 1.0), _HEAVY_MEDIUM: (1.0, -1.0)}
    by_label = np.array([effects[pair] for pair in columns[PAIR]])
    return by_label[:, np.abs(by_label).sum(axis=0) > 0]


def covariate_design(
    columns: pd.DataFrame, terms: Sequence[Sequence[str]], numeric: Sequence[str], baseline: Mapping[str, str]
) -> Floats:
    """The covariates' shifts of the ratio, which are zero at a factor's baseline and at a number's mean."""
    if not terms:
        return np.empty((len(columns), 0))
    numbers = {column: numbers_of(columns, column) for column in numeric if column in columns_of(terms)}
    table = columns[columns_of(terms)].assign(**{column: own - own.mean() for column, own in numbers.items()})
    baseline_first = pd.concat([table[:1].assign(**baseline), table])
    coded = encoder(terms, baseline_first, numeric)(table)[:, 1:]
    effects = label_effects(columns)
    parts = [coded * effect[:, None] for effect in effects.T]
    # A trait of the samples, such as sex, changes sign when they exchange labels with their common reference.
    reference = _against_reference(columns)
    if rank(np.hstack([effects, reference])) > rank(effects):
        parts.append((coded - coded.mean(axis=0)) * reference)  # centred: a change over the reference is the mean one
    return np.hstack(parts)


def _runs_of_conditions(columns: pd.DataFrame) -> pd.Series:
    return columns.melt(RUN, [ABOVE, BELOW], var_name=PAIR, value_name="_carried").groupby("_carried")[RUN].nunique()


def _against_reference(columns: pd.DataFrame) -> Floats:
    """The column of the label design for the one condition, of three or more, that is in every run; or none."""
    everywhere = _runs_of_conditions(columns)[conditions_of(columns)].to_numpy() == columns[RUN].nunique()
    return label_design(columns)[:, everywhere & (everywhere.sum() == 1 and len(everywhere) > 2)]


def build_ratio_model(
    columns: pd.DataFrame,
    *,
    contrasts: Mapping[str, Weights | None],
    terms: Sequence[Sequence[str]] = (),
    numeric: Sequence[str] = (),
    baseline: Mapping[str, str] | None = None,
    label_effect: bool = False,
    block: str | None = None,
    random: Sequence[RandomSpec] = (),
) -> RatioModel:
    """Build the design and contrasts of a ratio analysis.

    `contrasts` maps each name to the weights of the conditions, or to None for an F-test of them all.
    """
    labels, conditions = label_design(columns), conditions_of(columns)
    parts = [labels, covariate_design(columns, terms, numeric, baseline or {})]
    design = np.hstack([*parts, label_effects(columns)] if label_effect else parts)
    mixing, triples = _independent_combinations(columns)
    codes = None
    if block is not None:
        owners = columns[block].to_numpy()[np.abs(mixing).argmax(axis=0)]
        codes, signs = _blocks_of_like_comparisons(owners, mixing.T @ labels)
        mixing = mixing * signs
    design = mixing.T @ design
    built = []
    for name, weights in contrasts.items():
        own = (
            np.diff(np.eye(len(conditions)), axis=0)
            if weights is None
            else [[weights.get(each, 0) for each in conditions]]
        )
        rows = np.pad(np.array(own, dtype=float), [(0, 0), (0, design.shape[1] - len(conditions))])
        above, below = [np.abs(design[:, side]).sum(axis=1) > 0 for side in contrast_sides(rows, weights is not None)]
        built.append(Contrast(name, rows, above, below, signed=weights is not None))
    cultures = tuple(_of_cultures(build_random(columns, each, numeric), labels, mixing) for each in random)
    return RatioModel(Model(design, tuple(built), codes, random=cultures), mixing, triples)


def _of_cultures(term: RandomTerm, labels: Floats, mixing: Floats) -> RandomTerm:
    """Split each level into its conditions. A culture's deviation enters a ratio as its condition does."""
    signed = (term.columns[..., None] * labels[:, None]).reshape(*term.columns.shape[:2], -1)
    return RandomTerm(term.name, mixing.T @ signed[..., signed.any(axis=(0, 1))])


def contrast_sides(rows: Floats, signed: bool) -> tuple[np.ndarray, np.ndarray]:
    """The conditions on each side of a contrast; for an F-test, all on both."""
    return (rows[0] > 0, rows[0] < 0) if signed else (np.any(rows, axis=0), np.any(rows, axis=0))


def _independent_combinations(columns: pd.DataFrame) -> tuple[Floats, list[tuple[int, int, int, int]]]:
    threes = [own for own in columns.groupby(RUN, sort=False).indices.values() if len(own) == 3]
    mixing = np.eye(len(columns), len(columns) + len(threes))
    triples = []
    for added, (first, second, third) in enumerate(threes, len(columns)):
        # Chosen by condition and not by label, so that a replicate's runs are tied however the labels rotate.
        carried = [columns[BELOW].iloc[first], columns[ABOVE].iloc[second], columns[ABOVE].iloc[first]]
        weights = np.array(_AGAINST_THE_OTHERS[LABELS[np.argsort(carried, kind="stable")[1]]])
        mixing[[first, second, third], added] = weights / np.sqrt(3)  # as variable as a plain ratio
        triples.append((first, second, third, added))
    return mixing, triples


def _blocks_of_like_comparisons(owners: np.ndarray, labels: Floats) -> tuple[np.ndarray, Floats]:
    """Give each ratio's block code and sign.

    A replicate's own deviation changes sign with a label swap, so a block's ratios are all turned one way.

    Ratios of a block are tied only if they compare the same conditions.
    """
    leading = labels[np.arange(len(labels)), (np.abs(labels) > 1e-9).argmax(axis=1)]
    signs = np.where(leading < 0, -1.0, 1.0)
    kinds = [(owner, *row) for owner, row in zip(owners, (labels * signs[:, None]).round(6) + 0.0, strict=True)]
    return pd.factorize(pd.Series(kinds))[0], signs
