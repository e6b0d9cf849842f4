"""The step that tests each site's change beyond that of its protein."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints
from pepweave.matrix import Matrix
from pepweave.models.adjustment.columns import marked
from pepweave.models.adjustment.estimates import difference, estimate_parts, for_sites, stored_estimates
from pepweave.models.adjustment.matching import match_proteins
from pepweave.models.adjustment.pairing import (
    NOT_ADJUSTABLE,
    PAIRED,
    SEPARATE,
    account,
    by_site,
    paired_differences,
    prefer_pairing,
)
from pepweave.models.design.contrasts import Contrast
from pepweave.models.design.model import ModelSpec, build_model
from pepweave.models.fit import Fit, make_test
from pepweave.models.joint.noise import lone_precision
from pepweave.models.linear.estimates import Estimates
from pepweave.typedefs import Choice

BOTH_ABSENT = "the site and its protein are both absent from one side"
_MODERATED = ("joint", "moderated_t")


def adjust_step(
    sites: Matrix,
    *,
    site_fit: Fit,
    proteome: Matrix,
    protein_fit: Fit,
    model: ModelSpec,
    statistics: Choice,
    protein_model: ModelSpec,
    protein_statistics: Choice,
    shared: Sequence[str],
) -> Fit:
    """Adjust the sites' fit for the proteins'. `shared` are the samples that both matrices hold."""
    rows = match_proteins(sites.features, proteome)
    names = np.append(proteome.features["feature"].to_numpy(object), "")[rows]
    contrasts = build_model(sites.samples, **model).contrasts
    both = np.zeros(sites.values.shape, dtype=bool)
    paired: Sequence[Estimates | None] = [None] * len(contrasts)
    if shared and (differences := paired_differences(sites, proteome, rows, shared)).observed.any():
        both[:, sites.samples["sample"].isin(shared)] = differences.observed
        paired = _fit_differences(differences, model, statistics)
    tables = []
    for contrast, within in zip(contrasts, paired, strict=True):
        site, protein = (fit.table[fit.table["contrast"] == contrast.name] for fit in (site_fit, protein_fit))
        if contrast.signed:
            of_protein = for_sites(stored_estimates(protein), rows)
            of_site, within = _with_doubts(stored_estimates(site), of_protein, within)
        else:
            of_site = estimate_parts(sites, model, contrast.name, sites.samples, statistics)
            of_protein = estimate_parts(proteome, protein_model, contrast.name, sites.samples, protein_statistics)
            of_protein = for_sites(of_protein, rows)
        apart = difference(of_site, of_protein, moderated=statistics["method"] in _MODERATED)
        table = _results(apart, contrast, has_tests=site_fit.has_tests)
        table = _with_bounds(table, _absence(site), np.nan_to_num(by_site(_absence(protein), rows)))
        route = np.full(len(table), SEPARATE, dtype=object)
        if within is not None:
            other = _results(within, contrast, has_tests=site_fit.has_tests)
            compared = contrast.numerator | contrast.denominator
            kept = both[:, compared].sum(axis=1)
            lost = sites.observed[:, compared].sum(axis=1) - kept
            prefer = prefer_pairing(lost, kept, within.mean_variance, apart.mean_variance)
            use = (other["note"] == "").to_numpy() & (prefer | (table["note"] != "").to_numpy())
            table, route[use] = _replaced(table, other, use), PAIRED
        tables.append(_adjusted(site, table, _has_result(protein, rows), route, names))
    table = pd.concat(tables, ignore_index=True)
    messages = (*site_fit.messages, *account(table, proteome, protein_fit.messages))
    return replace(site_fit, table=table, messages=messages)


def _fit_differences(differences: Matrix, spec: ModelSpec, statistics: Choice) -> list[Estimates]:
    """With the analysis's own test. A gap here may be the site's or the protein's, so it is no evidence."""
    seen = differences.observed.sum(axis=1) > 0
    matrix, model = differences.take_features(seen), build_model(differences.samples, **spec)
    if statistics["method"] == "joint":
        matrix = replace(matrix, layers={"precision": lone_precision(matrix.values, model)})
    test = make_test(matrix, model, None, **statistics)
    test.ignore_gaps()
    places = np.where(seen, np.cumsum(seen) - 1, -1)
    return [for_sites(each, places) for each in test.conclude(test.summarize(matrix.values))]


def _with_doubts(site: Estimates, protein: Estimates, within: Estimates | None) -> tuple[Estimates, Estimates | None]:
    """The site's own and its paired estimates, with the errors that the default test finds beyond the replicates.

    These are the disagreement of a protein's peptides, and each table's bias between conditions. A table of sites is
    often too small to show a bias. A site is no less prone to one than a protein, so it gets at least the proteome's.
    """
    site_bias, protein_bias = _bias(site), _bias(protein)
    allowed = max(site_bias, protein_bias)
    site = _widened(site, np.full(len(site.df), allowed - site_bias))
    if within is None:
        return site, None
    disagreement = np.nan_to_num(_unreplicated(protein) - protein_bias)
    return site, _widened(within, disagreement + max(allowed + protein_bias - _bias(within), 0))


def _unreplicated(estimates: Estimates) -> Floats:
    return np.maximum(estimates.mean_variance - (estimates.floor or estimates).mean_variance, 0)


def _bias(estimates: Estimates) -> float:
    """The variance that a test added to every row."""
    return float(np.nan_to_num(np.fmin.reduce(_unreplicated(estimates))))


def _widened(estimates: Estimates, variance: Floats) -> Estimates:
    """The df stay as they are, since a few rows have a far larger bias than the rest."""
    return replace(estimates, covariance=estimates.covariance + variance[:, None, None])


def _results(estimates: Estimates, contrast: Contrast, *, has_tests: bool) -> pd.DataFrame:
    """The columns of a fit that the adjustment changes."""
    p_value, floor = estimates.p_values(), estimates.floor or estimates
    usable = ~np.isnan(p_value if has_tests else estimates.effect[:, 0])
    low, high = estimates.interval()
    change = estimates.effect[:, 0]
    signed = {"log2_fc": change, "effect": change, "se": estimates.se, "ci_low": low, "ci_high": high}
    tested = {"statistic": estimates.statistic, "df": estimates.df, "floor_se": floor.se, "floor_df": floor.df}
    return pd.DataFrame(
        {name: np.where(usable & contrast.signed, cells, np.nan) for name, cells in signed.items()}
        | {name: np.where(usable, cells, np.nan) for name, cells in tested.items()}
    ).assign(p_value=p_value, is_bound=False, note=np.where(usable, "", NOT_ADJUSTABLE))


def _absence(table: pd.DataFrame) -> Floats:
    """1 where a row is absent from the denominator, -1 from the numerator, and else 0."""
    return np.where(table["is_bound"], np.sign(table["log2_fc"]), 0.0)


def _with_bounds(table: pd.DataFrame, site: Floats, protein: Floats) -> pd.DataFrame:
    """An absence gives only the least size of a change, so the difference is open at one end.

    A difference that points away from that end is no evidence: the unseen change may be large enough to close it.
    """
    end = np.where(table["note"] == "", np.sign(site - protein), 0)
    table.loc[end > 0, "ci_high"], table.loc[end < 0, "ci_low"] = np.inf, -np.inf
    table.loc[end * table["effect"] < 0, ["effect", "statistic", "p_value"]] = 0.0, 0.0, 1.0
    table["is_bound"] = end != 0
    unknown = (site != 0) & (site == protein)
    table.loc[unknown, table.select_dtypes(float).columns] = np.nan
    table.loc[unknown, "note"] = BOTH_ABSENT
    return table


def _has_result(proteins: pd.DataFrame, rows: Ints) -> Bools:
    return np.append((proteins["note"] == "").to_numpy(), False)[rows]


def _adjusted(
    site: pd.DataFrame, table: pd.DataFrame, known: Bools, route: np.ndarray, names: np.ndarray
) -> pd.DataFrame:
    """The site's rows, with the adjusted results wherever its protein has one. A site with none keeps its reason."""
    site = site.reset_index(drop=True)
    tested = (site["note"] == "").to_numpy()
    found = known & tested & (table["note"] == "").to_numpy()
    result = _replaced(site, table, known & tested)
    result.loc[found & (route == PAIRED), "evidence"] = "intensity"
    result.loc[known & ~found, "evidence"] = ""
    return marked(result, known, np.where(found, route, ""), names)


def _replaced(table: pd.DataFrame, other: pd.DataFrame, rows: Bools) -> pd.DataFrame:
    return table.assign(**{name: table[name].mask(rows, other[name]) for name in other})
