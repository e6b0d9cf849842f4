"""A site's change less its protein's, from two fits with their errors and df (Kohler et al. 2023)."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints, divide
from pepweave.matrix import Matrix
from pepweave.models.adjustment.pairing import by_site
from pepweave.models.design.contrasts import ContrastSpec
from pepweave.models.design.model import ModelSpec, build_model
from pepweave.models.design.sheet_names import levels_of
from pepweave.models.fit import make_test
from pepweave.models.linear.estimates import Estimates
from pepweave.typedefs import Choice


def difference(site: Estimates, protein: Estimates, *, moderated: bool = True) -> Estimates:
    """Takes the two errors as independent. Where they go together, as in shared samples, that is cautious."""
    df = df_of_sum(site.mean_variance, site.df, protein.mean_variance, protein.df, moderated=moderated)
    floor = difference(site.floor, protein.floor, moderated=moderated) if site.floor and protein.floor else None
    return Estimates(site.effect - protein.effect, site.covariance + protein.covariance, df, floor)


def df_of_sum(first: Floats, first_df: Floats, second: Floats, second_df: Floats, *, moderated: bool = True) -> Floats:
    """The df of a sum of two variances, which for plain ones is Satterthwaite's.

    With moderated variances each error is a t variable, and their sum is wider than Satterthwaite's df allow. The
    weighted harmonic mean of the df gives it the right variance.
    """
    power = 1 if moderated else 2
    with np.errstate(divide="ignore", invalid="ignore"):
        return (first + second) ** power / (divide(first**power, first_df) + divide(second**power, second_df))


def for_sites(proteins: Estimates, rows: Ints) -> Estimates:
    effect, covariance, df = (by_site(each, rows) for each in (proteins.effect, proteins.covariance, proteins.df))
    return Estimates(effect, covariance, df, proteins.floor and for_sites(proteins.floor, rows))


def stored_estimates(table: pd.DataFrame) -> Estimates:
    """The estimates behind a fit's rows for one contrast that has a fold change."""
    effect = table[["effect"]].to_numpy(float)

    def with_errors(se: str, df: str) -> Estimates:
        return Estimates(effect, table[se].to_numpy(float)[:, None, None] ** 2, table[df].to_numpy(float))

    return replace(with_errors("se", "df"), floor=with_errors("floor_se", "floor_df"))


def estimate_parts(matrix: Matrix, spec: ModelSpec, name: str, order: pd.DataFrame, statistics: Choice) -> Estimates:
    """The parts of an F-test with their covariance, which a stored fit lacks. Levels go by the sheet `order`."""
    contrast = spec["contrasts"][name]
    choices = [
        [weights] if weights or column in spec["numeric"] else _against_first(levels_of(order, column))
        for column, weights in contrast["parts"].items()
    ]
    parts: dict[str, ContrastSpec] = {
        str(at): {"parts": dict(zip(contrast["parts"], each, strict=True)), "within": contrast["within"]}
        for at, each in enumerate(product(*choices))
    }
    rows = build_model(matrix.samples, **spec | {"contrasts": parts}).contrast_rows
    model = build_model(matrix.samples, **spec | {"contrasts": {name: contrast}})
    model = replace(model, contrasts=(replace(model.contrasts[0], matrix=rows),))
    test = make_test(matrix, model, None, **statistics)
    (found,) = test.conclude(test.summarize(matrix.values))
    back = rows @ np.linalg.pinv(getattr(test, "model", model).contrast_rows)  # a test may blend the parts
    return Estimates(found.effect @ back.T, back @ found.covariance @ back.T, found.df)


def _against_first(levels: list[str]) -> list[dict[str, float] | None]:
    return [{level: 1, levels[0]: -1} for level in levels[1:]]
