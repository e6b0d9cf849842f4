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
from pepweave.models.joint.combination import widened
from pepweave.models.linear.estimates import Estimates
from pepweave.typedefs import Choice

BOTH_ABSENT = "the site and its protein are both absent from one side"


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
            apart = difference(stored_estimates(site), of_protein)
            within = within and _with_protein_doubt(within, of_protein)
        else:
            of_site = estimate_parts(sites, model, contrast.name, sites.samples, statistics)
            of_protein = estimate_parts(proteome, protein_model, contrast.name, sites.samples, protein_statistics)
            apart = difference(of_site, for_sites(of_protein, rows))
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
    seen = differences.observed.any(axis=1)
    matrix = differences.take_features(seen)
    test = make_test(matrix, build_model(matrix.samples, **spec), None, **statistics)
    test.ignore_gaps()
    places = np.where(seen, np.cumsum(seen) - 1, -1)
    return [for_sites(each, places) for each in test.conclude(test.summarize(matrix.values))]


def _with_protein_doubt(within: Estimates, protein: Estimates) -> Estimates:
    """Add the part of a protein's error that replicates do not show, such as its peptides' disagreement."""
    assert protein.floor is not None
    added = np.maximum(np.nan_to_num(protein.mean_variance - protein.floor.mean_variance), 0)
    return replace(widened(within, added), floor=within.floor or within)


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
