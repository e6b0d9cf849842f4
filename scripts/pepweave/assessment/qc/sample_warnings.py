"""Warnings about single samples: swapped, reversed or outlying."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.arrays import Bools, Floats, Ints
from pepweave.assessment.qc import FEWEST_ROWS
from pepweave.assessment.qc.fitting import indicators, rank
from pepweave.assessment.qc.outliers import Outlier, find_outliers
from pepweave.assessment.qc.study import Finding, StudyDesign
from pepweave.assessment.qc.swaps import Swap, find_swaps
from pepweave.assessment.qc.variance import column_design

_NOTABLE_SHARE = 0.1


def sample_warnings(
    values: Floats, sheet: pd.DataFrame, *, conditions: pd.Series, variance: pd.DataFrame, study: StudyDesign
) -> Iterator[Finding]:
    if not study.checks.replicates or len(values) < FEWEST_ROWS:
        return
    names, (codes, labels) = sheet["sample"].tolist(), pd.factorize(conditions)
    design = indicators(codes)
    if own_design := analysis_type(study.kind).sample_design:
        design, findings = own_design.load()(values, sheet)
        yield from findings
    covariates = _covariates(design, sheet, variance, study)
    if study.checks.swaps:
        swaps, design = find_swaps(values, codes, covariates, distinct=_distinct(codes, names, study))
        for swap in swaps:
            text = _swap_text(swap, names, listed=labels[codes[swap.sample]], resembled=labels[swap.resembles])
            yield "swap", names[swap.sample], text
    else:
        design = np.hstack([design, covariates])
    for outlier in find_outliers(values, design, conditions=codes):
        yield "outlier", names[outlier.sample], _outlier_text(outlier, names)


def _swap_text(swap: Swap, names: list[str], *, listed: str, resembled: str) -> str:
    text = f'"{names[swap.sample]}" is listed as "{listed}" but resembles "{resembled}". '
    if swap.partner is None:
        text += "No other sample seems to have taken its place. "
    else:
        text += f'It was probably swapped with "{names[swap.partner]}". '
    if swap.rivals:
        text += f'A swap of "{names[swap.rivals[0]]}" and "{names[swap.rivals[1]]}" would fit about as well. '
    return text + "Check your records, and correct the sheet only if they agree."


def _outlier_text(outlier: Outlier, names: list[str]) -> str:
    text = f'"{names[outlier.sample]}" lies {outlier.times:.1f} times as far from its replicates as is usual here. '
    if outlier.twin is not None:
        text += f'It can be compared only with "{names[outlier.twin]}", so the fault may lie there. '
    return (
        text + "Look at its sample page and its run. It was kept; if it failed, take it out of the sheet and run again."
    )


def _covariates(design: Floats, sheet: pd.DataFrame, variance: pd.DataFrame, study: StudyDesign) -> Floats:
    """The design's batches and pairs, and any other column that matters, as far as the samples can bear them."""
    chosen = np.empty((len(sheet), 0))
    others = variance[variance["role"] == "other"]
    adjusted = others["factor"].isin(study.adjusted)
    notable = ~adjusted & (others["share_beyond_condition"] > _NOTABLE_SHARE)
    for name in [*others["factor"][adjusted], *others["factor"][notable]]:
        column = column_design(sheet[name], numeric=name in study.numeric)
        wider = chosen if column is None else np.hstack([chosen, column])
        total = rank(design, wider)
        is_subject = study.checks.nested_subjects and name in study.adjusted
        hides = total - rank(wider) < rank(design, chosen) - (rank(chosen) if chosen.size else 1)
        if (is_subject or not hides) and len(sheet) - total >= 2:
            chosen = wider
    return chosen


def _distinct(codes: Ints, names: list[str], study: StudyDesign) -> Bools:
    """Which pairs of conditions to tell apart: all but the neighbouring times of one group."""
    if not study.series:
        return ~np.eye(codes.max() + 1, dtype=bool)
    firsts = [study.series[names[at]] for at in np.unique(codes, return_index=True)[1]]
    times, _, groups = (pd.Series(each) for each in zip(*firsts, strict=True))
    places, group = times.groupby(groups).rank(method="dense").to_numpy(), pd.factorize(groups)[0]
    return (np.abs(places - places[:, None]) > 1) | (group != group[:, None])
