"""A site's course less its protein's: the test, and the values from which its patterns and changes come."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.dependence import with_own_slopes
from pepweave.analyses.timecourse.mixed import mixed_estimates
from pepweave.analyses.timecourse.overlap import compared_samples
from pepweave.analyses.timecourse.significance import TIME, CurveTest, fit_curves
from pepweave.analyses.timecourse.splines import spline_basis
from pepweave.analyses.timecourse.structure import Structure
from pepweave.arrays import Floats, Ints, divide, mean_observed
from pepweave.matrix import Matrix
from pepweave.models.adjustment.columns import marked
from pepweave.models.adjustment.estimates import df_of_sum, difference, for_sites
from pepweave.models.adjustment.matching import match_proteins
from pepweave.models.adjustment.pairing import (
    NOT_ADJUSTABLE,
    PAIRED,
    SEPARATE,
    account,
    by_site,
    less_proteins,
    measured,
    paired_differences,
    prefer_pairing,
)
from pepweave.models.design.series import Series
from pepweave.models.fit import Fit
from pepweave.models.linear.estimates import Estimates, usable_variance
from pepweave.models.linear.fit import fit_rows
from pepweave.models.linear.inference import f_p_values
from pepweave.models.linear.prior import moderate, trended_prior
from pepweave.typedefs import SampleTimes

_RESULTS = ["statistic", "p_value", "dimension"]


def adjust_curves(
    sites: Matrix,
    *,
    site_fit: Fit,
    proteome: Matrix,
    protein_fit: Fit,
    test: CurveTest,
    protein_test: CurveTest,
    shared: Sequence[str],
) -> Fit:
    """Test whether each site's curve differs from its protein's. `shared` are the samples that both matrices hold."""
    rows = match_proteins(sites.features, proteome)
    names = np.append(proteome.features["feature"].to_numpy(object), "")[rows]
    paired, prefer = None, np.zeros(len(rows), dtype=bool)
    if shared and (differences := paired_differences(sites, proteome, rows, shared)).observed.any():
        paired, kept = fit_curves(differences, **test).table, differences.observed.sum(axis=1)
        prefer = prefer_pairing(sites.observed.sum(axis=1) - kept, kept, None, None)
    ours, theirs = _Course.of(sites, test), _Course.of(at_times_of(proteome, protein_test, test), protein_test)
    tables = []
    for name, own in site_fit.table.groupby("test", sort=False):
        site, protein = own.reset_index(drop=True), protein_fit.table[protein_fit.table["test"] == name]
        known = np.append(protein["p_value"].notna().to_numpy(), False)[rows]
        changed, use = known & site["p_value"].notna().to_numpy(), np.zeros(len(site), dtype=bool)
        found = site[_RESULTS].assign(statistic=np.nan, p_value=np.nan)
        within = found if paired is None else paired.loc[paired["test"] == name, _RESULTS].reset_index(drop=True)
        if (changed & ~prefer).any():
            groups = None if name == TIME else test["comparisons"][str(name)]
            found["statistic"], found["p_value"] = _separately(ours, theirs, rows, groups, int(site["dimension"][0]))
        use = (within["p_value"].notna() & (prefer | found["p_value"].isna())).to_numpy()
        site.loc[changed, _RESULTS] = found.mask(pd.Series(use), within, axis=0)[changed]
        site.loc[changed & site["p_value"].isna(), "note"] = NOT_ADJUSTABLE
        tables.append(marked(site, known, np.select([site["p_value"].isna(), use], ["", PAIRED], SEPARATE), names))
    table = pd.concat(tables, ignore_index=True)
    return replace(
        site_fit, table=table, messages=(*site_fit.messages, *account(table, proteome, protein_fit.messages))
    )


def at_times_of(proteome: Matrix, protein_test: CurveTest, test: CurveTest) -> Matrix:
    """The proteome without the times and groups that the sites lack."""
    cells = {(time, group) for time, _, group in test["series"].values()}
    return proteome.part([name for name, (time, _, group) in protein_test["series"].items() if (time, group) in cells])


def relative_courses(
    sites: Matrix, proteome: Matrix, rows: Ints, series: SampleTimes, protein_series: SampleTimes, *, paired: bool
) -> Matrix:
    """The sites less their proteins in the same sample, or else less their mean at that time. Row -1 stays as it is."""
    values = measured(proteome)
    if paired:
        levels = values[:, pd.Index(proteome.sample_names).get_indexer(sites.sample_names)]
    else:
        cells = [protein_series[name][::2] for name in proteome.sample_names]
        alike = ([cell == series[name][::2] for cell in cells] for name in sites.sample_names)
        levels = np.column_stack([mean_observed(values[:, each]) for each in alike])
    return less_proteins(sites, np.where(rows[:, None] < 0, 0.0, by_site(levels, rows)))


@dataclass(frozen=True)
class _Curves:
    """One table's values, and the design of one test in two parts."""

    values: Floats
    count: Floats
    nuisance: Floats
    tested: Floats
    structure: Structure

    @property
    def full(self) -> Floats:
        return np.hstack([self.nuisance, self.tested])

    def noise(self) -> tuple[Floats, Floats]:
        """Each row's moderated variance and its df."""
        fits = fit_rows(self.values, self.full, self.full[:1])
        prior = trended_prior(fits.variance, fits.df, intensity=fits.mean, count=self.count)
        variance, df = moderate(fits.variance, fits.df, prior)
        return usable_variance(variance), df

    def estimates(self) -> Estimates:
        parts = np.eye(self.full.shape[1])[self.nuisance.shape[1] :]
        if random := self.structure.beyond(self.full):
            return mixed_estimates(self.values, self.full, [parts], random, self.count)[0]
        fits, (variance, df) = fit_rows(self.values, self.full, parts), self.noise()
        return Estimates(fits.estimate, fits.unscaled * variance[:, None, None], df)


@dataclass(frozen=True)
class _Course:
    matrix: Matrix
    series: Series
    structure: Structure
    repeated: bool

    @classmethod
    def of(cls, matrix: Matrix, test: CurveTest) -> Self:
        series, repeated = Series.of(matrix.sample_names, test["series"]), test["repeated"]
        structure = Structure.of(matrix.samples, series, test.get("design"), repeated=repeated)
        if test.get("own_slopes"):
            sloped = with_own_slopes(measured(matrix), matrix.features["protein"], series, structure, repeated=repeated)
            structure = sloped or structure
        return cls(matrix, series, structure, repeated)

    def curves(self, spline: pd.DataFrame, groups: Sequence[str], *, compare: bool, with_levels: bool) -> _Curves:
        """Each group's curve, or with `compare` its departure from the first's. `spline` has a row for each time."""
        samples = np.flatnonzero(self.series.in_groups(groups) & np.isin(self.series.times, spline.index))
        structure, basis = self.structure.take(samples), spline.loc[self.series.times[samples]].to_numpy()
        members = [self.series.in_groups([name])[samples, None] for name in groups[compare:]]
        levels, ones = structure.levels[:, structure.levels.any(axis=0)], np.ones((len(samples), 1))
        own = np.hstack([ones, basis]) if with_levels else basis
        nuisance = np.hstack(
            [ones if with_levels else levels, structure.covariates, basis[:, : compare * len(basis.T)]]
        )
        count = np.broadcast_to(np.asarray(self.matrix.features.get("n_features", 1), float), len(self.matrix.values))
        tested = np.hstack([own * each for each in members])
        return _Curves(measured(self.matrix)[:, samples], count, nuisance, tested, structure)


def _separately(
    sites: _Course, proteome: _Course, rows: Ints, groups: Sequence[str] | None, dimension: int
) -> tuple[Floats, Floats]:
    """The F-test that two curves on the same splines agree, each with its own errors."""
    times = sites.series.times[compared_samples(sites.series, groups)] if groups else sites.series.times
    spline = pd.DataFrame(spline_basis(times, dimension), times).groupby(level=0).first()
    options = {"compare": bool(groups), "with_levels": bool(groups) and not (sites.repeated or proteome.repeated)}
    ours, theirs = (each.curves(spline, groups or sites.series.group_names, **options) for each in (sites, proteome))
    if any(each.structure.beyond(each.full) for each in (ours, theirs)):
        found = difference(ours.estimates(), for_sites(theirs.estimates(), rows))
        return found.statistic ** (2 if found.parts == 1 else 1), found.p_values()
    return _one_curve_or_two(ours, theirs, rows)


def _one_curve_or_two(ours: _Curves, theirs: _Curves, rows: Ints) -> tuple[Floats, Floats]:
    """The same test as one weighted fit of both series, which tests what it can where a site lacks some times."""
    from scipy.linalg import block_diag

    series = ours.values, by_site(theirs.values, rows)
    noises = ours.noise(), tuple(by_site(each, rows) for each in theirs.noise())
    weights = np.hstack(
        [np.broadcast_to(1 / noise[0][:, None], each.shape) for each, noise in zip(series, noises, strict=True)]
    )
    values = np.where(np.isnan(weights), np.nan, np.hstack(series))
    nuisance = block_diag(ours.nuisance, theirs.nuisance)
    designs = (
        np.hstack([nuisance, join([ours.tested, theirs.tested])])
        for join in (np.vstack, lambda both: block_diag(*both))
    )
    one, two = (fit_rows(values, each, each[:1], weights=np.nan_to_num(weights, nan=1.0)) for each in designs)
    gain, parts = np.nan_to_num(one.variance * one.df) - np.nan_to_num(two.variance * two.df), one.df - two.df
    first, second = (
        divide(noise[0], (~np.isnan(each)).sum(axis=1)) for each, noise in zip(series, noises, strict=True)
    )
    statistic = divide(np.maximum(gain, 0), parts)
    return statistic, f_p_values(statistic, parts, df_of_sum(first, noises[0][1], second, noises[1][1]))
