"""Which series change over time, and which differ between groups."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NotRequired, TypedDict

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.bootstrap import bootstrap_p_values
from pepweave.analyses.timecourse.cautions import design_cautions, few_preparations
from pepweave.analyses.timecourse.dependence import with_own_slopes
from pepweave.analyses.timecourse.mixed import mixed_f
from pepweave.analyses.timecourse.overlap import compared_samples
from pepweave.analyses.timecourse.splines import choose_dimension, curves_by_group, spline_basis
from pepweave.analyses.timecourse.structure import CurveTerms, Structure, level_columns, level_means
from pepweave.arrays import Floats, divide
from pepweave.errors import InputError
from pepweave.matrix import Matrix, Message
from pepweave.models.corrections import adjust
from pepweave.models.design.checks import rank
from pepweave.models.design.random_terms import RandomTerm
from pepweave.models.design.series import Series
from pepweave.models.fit import Fit
from pepweave.models.linear.estimates import usable_variance
from pepweave.models.linear.fit import fit_rows, fitted_values
from pepweave.models.linear.inference import f_p_values
from pepweave.models.linear.prior import moderate, trended_prior
from pepweave.preprocessing.filtering.variation import check_still_varies
from pepweave.typedefs import Choice, SampleTimes

TIME = "time"
MIXED_METHODS = ("moderated_f",)  # those that can use random terms


class CurveDesign(TypedDict):
    """The keyword arguments of `fit_curves` that describe the study."""

    series: SampleTimes
    repeated: bool  # whether each replicate is sampled at several times, and so has a level of its own
    dimension: int | None  # of the splines; None leaves it to cross-validation
    comparisons: dict[str, list[str]]  # the groups to compare, by the name of the test
    design: NotRequired[CurveTerms]
    own_slopes: NotRequired[bool]


class CurveTest(CurveDesign, Choice):
    """All keyword arguments of `fit_curves`: the study, and the chosen test with its options."""


@dataclass(frozen=True)
class Hypothesis:
    """Two nested designs for some of the samples."""

    name: str
    samples: np.ndarray
    dimension: int
    null: Floats
    full: Floats
    random: tuple[RandomTerm, ...] = ()


@dataclass(frozen=True)
class NestedFits:
    values: Floats
    hypothesis: Hypothesis
    gain: Floats  # SS0 - SS1
    variance: Floats  # SS1 over its df
    df: Floats  # a row for the gain and one for the variance
    mean: Floats
    count: Floats  # of each row's features


def edge(fits: NestedFits, *, rounds: int = 1000, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The statistic and bootstrap p-values of EDGE (Storey et al. 2005)."""
    statistic = divide(fits.gain, usable_variance(fits.variance) * fits.df[1])
    designs = fits.hypothesis.null, fits.hypothesis.full
    return statistic, bootstrap_p_values(fits.values, *designs, statistic, fits.df, rounds=rounds, rng=rng)


def moderated_f(fits: NestedFits) -> tuple[Floats, Floats]:
    if (each := fits.hypothesis).random:
        return mixed_f(fits.values, each.null, each.full, each.random, ranks=fits.df[0], count=fits.count)
    prior = trended_prior(fits.variance, fits.df[1], intensity=fits.mean, count=fits.count)
    variance, df = moderate(fits.variance, fits.df[1], prior)
    statistic = divide(fits.gain, fits.df[0] * usable_variance(variance))
    return statistic, f_p_values(statistic, fits.df[0], df)


METHODS: dict[str, Callable[..., tuple[Floats, Floats]]] = {"edge": edge, "moderated_f": moderated_f}


def fit_curves(
    matrix: Matrix,
    *,
    series: SampleTimes,
    method: str,
    repeated: bool,
    dimension: int | None = None,
    comparisons: Mapping[str, Sequence[str]] | None = None,
    design: CurveTerms | None = None,
    own_slopes: bool = False,
    seed: int | None = None,
    **options: Any,
) -> Fit:
    """Test each row for change over time, and for differences between groups, with natural splines.

    Parameters
    ----------
    matrix
        The log2 values of features or proteins.
    series
        Each sample's time, replicate and group. The group is "" where there are none.
    method
        `moderated_f`, or `edge` for the bootstrap of Storey et al. 2005.
    repeated
        Whether each replicate is sampled at several times, and so has a level of its own.
    dimension
        The splines' dimension. By default cross-validation chooses it.
    comparisons
        The groups to compare, by the name of the test.
    design
        Covariates and random terms, in the names of the matrix's sheet. `edge` takes only covariates.
    own_slopes
        For `moderated_f` only: give repeatedly sampled subjects their own slopes, if the rows show them.
    seed
        For `edge` only, which requires it.
    **options
        The method's options, as in the config.

    Returns
    -------
    A fit whose `table` has a row for each test and tested row, for `call_curves`. The test of change is named `time`.

    Examples
    --------
    >>> from pepweave.simulate.time_course import simulate_time_course
    >>> matrix = simulate_time_course(np.random.default_rng(1), proteins=20).matrix
    >>> series = {row.sample: [float(row.time), row.replicate, ""] for row in matrix.samples.itertuples()}
    >>> fit_curves(matrix, series=series, method="moderated_f", repeated=True).table["test"].unique().tolist()
    ['time']
    """
    check_still_varies(matrix)
    course = Series.of(matrix.sample_names, series)
    # In an order of their own, so that the sheet's order changes no bootstrap.
    order = np.array(sorted(range(len(course.times)), key=lambda at: (course.times[at], matrix.sample_names[at])))
    course, values = course.take(order), matrix.values[:, order]
    check_method(method, design)
    structure = Structure.of(matrix.samples.iloc[order], course, design, repeated=repeated)
    rows = "proteins" if "n_features" in matrix.features else "features"
    if dimension is None:
        dimension = curve_dimension(values, course, structure)
        matrix = matrix.noting(f"For the {rows}, cross-validation chose splines of dimension {dimension}.")
    if own_slopes and method in MIXED_METHODS:
        measured = np.where(matrix.observed[:, order], values, np.nan)
        if sloped := with_own_slopes(measured, matrix.features["protein"], course, structure, repeated=repeated):
            structure = sloped
            matrix = matrix.noting(
                f"For the {rows}, each replicate has a slope of its own, since the data show that they drift apart. "
                "A trend must stand out from these slopes."
            )
    if seed is not None:
        options["rng"] = np.random.default_rng(seed)
    count = np.broadcast_to(np.asarray(matrix.features.get("n_features", 1), dtype=float), len(values))
    tables, comparisons = [], comparisons or {}
    preparations = structure.preparations(course)
    cautions: list[Message] = []
    for hypothesis in adjusted_hypotheses(course, structure, dimension, repeated=repeated, comparisons=comparisons):
        fits = _nested_fits(values[:, hypothesis.samples], hypothesis, count)
        statistic, p_value = METHODS[method](fits, **options)
        observed = matrix.observed[:, order][:, hypothesis.samples].sum(axis=1)
        tables.append(_table(matrix, fits, statistic, p_value, observed))
        if preparations and hypothesis.name == TIME:
            cautions += few_preparations(
                rank(np.hstack([hypothesis.full, preparations.columns[0]])) - rank(hypothesis.full)
            )
    cautions += design_cautions(course, repeated=repeated, comparisons=comparisons, tied=bool(preparations))
    return Fit(pd.concat(tables, ignore_index=True), matrix.removals, (*matrix.messages, *cautions))


def check_method(method: str, design: CurveTerms | None) -> None:
    if design and design["random"] and method not in MIXED_METHODS:
        raise InputError(
            f"`{method}` resamples single values, so it cannot use the design's random terms. "
            "Set `statistics: moderated_f`, or take them out of `design`."
        )


def curve_dimension(values: Floats, course: Series, structure: Structure) -> int:
    """Cross-validate, leaving out whole preparations: a curve would follow their noise to predict their injections."""
    if (term := structure.preparations(course)) is None:
        return choose_dimension(values, course.times, course.groups, structure.flat)
    means = level_means(values - fitted_values(values, structure.flat), term)
    each = course.take(term.columns[0].argmax(axis=0))
    return choose_dimension(means, each.times, each.groups, level_means(structure.levels.T, term).T)


def adjusted_hypotheses(
    course: Series, structure: Structure, dimension: int, *, repeated: bool, comparisons: Mapping[str, Sequence[str]]
) -> Iterator[Hypothesis]:
    """With the covariates and random terms. A spline is lowered where it would leave nothing to measure a term by."""

    def adjusted(name: str, size: int) -> Hypothesis:
        named = {} if name == TIME else {name: comparisons[name]}
        *_, plain = hypotheses(course, size, repeated=repeated, comparisons=named)
        own = structure.take(plain.samples)
        null, full = (np.hstack([part, own.covariates]) for part in (plain.null, plain.full))
        return replace(plain, null=null, full=full, random=own.beyond(full))

    for name in (TIME, *comparisons):
        most = len(adjusted(name, 1).random) if structure.random else 0
        yield next(each for size in range(dimension, 0, -1) if len((each := adjusted(name, size)).random) >= most)


def hypotheses(
    course: Series, dimension: int, *, repeated: bool, comparisons: Mapping[str, Sequence[str]]
) -> Iterator[Hypothesis]:
    basis, levels = spline_basis(course.times, dimension), level_columns(course, repeated=repeated)
    everyone = np.arange(len(basis))
    yield Hypothesis(TIME, everyone, dimension, levels, np.hstack([levels, curves_by_group(basis, course.groups)]))
    for name, groups in comparisons.items():
        yield _comparison(name, course, compared_samples(course, groups), dimension, repeated=repeated)


def call_curves(fit: Fit, *, correction: str = "bh", alpha: float = 0.05) -> pd.DataFrame:
    """Correct the p-values within each test and mark the significant rows, which keep their order."""
    by_test = fit.table.groupby("test")["p_value"]
    adjusted = by_test.transform(lambda p: adjust(p.to_numpy(), correction))
    q_value = adjusted if correction in ("bh", "qvalue") else by_test.transform(lambda p: adjust(p.to_numpy(), "bh"))
    table = fit.table.assign(q_value=q_value, p_adjusted=adjusted, significant=adjusted <= alpha)
    first = ["test", "id", "protein", "gene", "statistic", "p_value", "q_value", "p_adjusted", "significant"]
    return table[[*first, *table.columns.drop(first)]]


def _comparison(name: str, course: Series, samples: np.ndarray, dimension: int, *, repeated: bool) -> Hypothesis:
    own = course.take(samples)
    times = len(np.unique(own.times))
    unreplicated = len(samples) <= times * len(np.unique(own.groups))  # one time is then kept for the noise
    dimension = max(1, min(dimension, times - 1 - unreplicated))
    basis, levels = spline_basis(own.times, dimension), level_columns(own, repeated=repeated)
    # Repeatedly sampled individuals keep their own levels, so only the curves' shapes are compared.
    common = np.hstack([levels if repeated else np.ones((len(samples), 1)), basis])
    return Hypothesis(name, samples, dimension, common, np.hstack([levels, curves_by_group(basis, own.groups)]))


def _nested_fits(values: Floats, hypothesis: Hypothesis, count: Floats) -> NestedFits:
    null, full = (fit_rows(values, design, design[:1]) for design in (hypothesis.null, hypothesis.full))
    gain = np.nan_to_num(null.variance * null.df) - np.nan_to_num(full.variance * full.df)
    gain = np.where(null.df > full.df, np.maximum(gain, 0), np.nan)
    return NestedFits(values, hypothesis, gain, full.variance, np.array([null.df - full.df, full.df]), full.mean, count)


def _table(matrix: Matrix, fits: NestedFits, statistic: Floats, p_value: Floats, observed: np.ndarray) -> pd.DataFrame:
    reasons = ["seen at too few times for a curve", "too few values, or none that differ, to estimate the variance"]
    named = matrix.features[["feature", "protein", "gene"]].rename(columns={"feature": "id"})
    return named.assign(
        test=fits.hypothesis.name,
        statistic=statistic,
        p_value=p_value,
        n_features=fits.count.astype(int),
        n_observed=observed,
        note=np.select([np.isnan(fits.gain), np.isnan(p_value)], reasons, ""),
        dimension=fits.hypothesis.dimension,
    )
