"""The fit step of a ratio analysis."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.columns import RUN
from pepweave.analyses.ratio.design import RatioSpec, build_ratio_model, contrast_sides, label_design
from pepweave.analyses.ratio.single_label import SingleLabel, with_single_labels
from pepweave.matrix import Matrix
from pepweave.models.design.contrasts import Contrast
from pepweave.models.fit import Fit, fit_contrasts


def fit_ratios(
    matrix: Matrix,
    *,
    model: RatioSpec,
    method: str,
    single_label: SingleLabel | None = None,
    read: Matrix | None = None,
    proteins: Matrix | None = None,
    **options: Any,
) -> Fit:
    """Estimate and test contrasts between conditions from the ratios of labelled runs (Ting et al. 2009).

    Parameters
    ----------
    matrix
        Log2 ratios, as `peptide_ratios` gives them, usually after roll-up and normalization.
    model
        The contrasts, covariates, block and random terms.
    method
        The test, as `fit_contrasts` takes it. `student_t` ignores all of `model` but its contrasts.
    single_label
        If given with `read`, peptides seen with one label test the rows that the ratios cannot.
    read
        The labelled runs as read.
    proteins
        `matrix` before its normalization, if it had one.
    **options
        The test's options, as in the config.

    Returns
    -------
    A fit for `call`, whose `n_numerator` and `n_denominator` count runs.

    Examples
    --------
    >>> from pepweave.analyses.ratio.peptides import peptide_ratios
    >>> from pepweave.simulate.labelled import simulate_swaps
    >>> ratios = peptide_ratios(simulate_swaps(np.random.default_rng(1), proteins=30).matrix, groups=[])
    >>> model = {"contrasts": {"cold_vs_warm": {"cold": 1, "warm": -1}}}
    >>> fit_ratios(ratios, model=model, method="moderated_t").table["contrast"].unique().tolist()
    ['cold_vs_warm']
    """

    def refit(ratios: Matrix) -> Fit:
        return _fit(ratios, model=model, method=method, **options)

    if single_label is None or read is None:
        return refit(matrix)
    steps = {"read": read, "before": proteins or matrix, "after": matrix}
    return with_single_labels(refit(matrix), refit, **steps, model=model, settings=single_label)


def _fit(matrix: Matrix, *, model: RatioSpec, method: str, **options: Any) -> Fit:
    if method == "student_t":  # Eq. 2: every run counts as independent, and only the label direction is allowed for
        model, method = {"contrasts": model["contrasts"]}, "linear"
    built = build_ratio_model(matrix.samples, **model)
    values = built.observations(matrix.values)
    sources = matrix.samples.iloc[np.abs(built.mixing).argmax(axis=0)].reset_index(drop=True)
    observations = replace(matrix, values=values, observed=~np.isnan(values), samples=sources, layers={})
    fit = fit_contrasts(observations, built.model, method=method, **options)
    return replace(fit, table=fit.table.assign(**_runs_seen(matrix, built.model.contrasts)))


def _runs_seen(matrix: Matrix, contrasts: Sequence[Contrast]) -> dict[str, np.ndarray]:
    """The runs in which each side's conditions have a ratio."""
    labels = label_design(matrix.samples) != 0
    in_run = pd.get_dummies(matrix.samples[RUN]).to_numpy(float)
    counts: dict[str, list[np.ndarray]] = {"n_numerator": [], "n_denominator": []}
    for contrast in contrasts:
        sides = contrast_sides(contrast.matrix[:, : labels.shape[1]], contrast.signed)
        for own, side in zip(counts.values(), sides, strict=True):
            own.append(((matrix.observed & labels[:, side].any(axis=1)) @ in_run > 0).sum(axis=1))
    return {name: np.concatenate(own) for name, own in counts.items()}
