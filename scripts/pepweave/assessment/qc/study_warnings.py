"""Warnings about batches, gaps and p-values."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from pepweave.assessment.qc import FEWEST_P_VALUES
from pepweave.assessment.qc.study import Finding, StudyDesign
from pepweave.assessment.summary.nouns import feature_noun
from pepweave.matrix import Matrix

_LEAST_BATCH_SHARE = 0.1
_BATCH_NAME = re.compile(r"batch|plex|plate|instrument|operator|(?<![a-z])(lab|date)(?![a-z])", re.IGNORECASE)
_MANY_GAPS, _FEW_SEEN, _SMALLEST_BATCH = 0.5, 2 / 3, 3
_RISE, _RISE_Z = 1.5, 4


def batch_warnings(
    variance: pd.DataFrame,
    *,
    conditions: pd.Series,
    study: StudyDesign,
    ties: Mapping[str, tuple[str, str]] | None = None,
) -> Iterator[Finding]:
    """Warn of columns of the sheet that look like batches, or that tie samples together. Each gets one warning.

    `variance` has the rows of the columns that the design does not allow for, and `ties` is from `tie_texts`.
    """
    ties = dict(ties or {})
    for name, text, advice in _batch_texts(variance, conditions, study):
        yield "batch", "", f"{text} {ties.pop(name)[1] if name in ties else advice}"
    for found, remedy in ties.values():
        yield "tied", "", f"{found} {remedy}"


def _batch_texts(variance: pd.DataFrame, conditions: pd.Series, study: StudyDesign) -> Iterator[tuple[str, str, str]]:
    """Each batch's column, what was found, and general advice."""
    if not study.checks.batches or conditions.nunique() < 2:
        return
    for row in variance[variance["role"] == "other"].to_dict("records"):
        name, share, rival = row["factor"], row["share_beyond_condition"], row["condition_share"]
        outweighs = share > max(rival, _LEAST_BATCH_SHARE)
        # The figure is the plot's: the column fitted alone.
        text = f'"{name}" explains {row["share"]:.0%} of the variance, and outweighs the conditions. ' * bool(outweighs)
        if row["confounded"]:
            # A column that repeats the conditions may be only another name for them.
            outweighs |= bool(_BATCH_NAME.search(name))
            text += (
                f'"{name}" is confounded with the conditions: some of them share none of its levels, so a difference '
                "between those may come from it. If it is a batch, confirm the results in a study that mixes the "
                "conditions in each batch."
            )
            advice = "If it names a subject that was measured repeatedly, say so in the design."
        else:
            text += "The design does not adjust for it, which costs power and can bias the results."
            advice = study.checks.batch_remedy
        if outweighs:
            yield name, text, advice


def gap_warnings(samples: pd.DataFrame, tested: Matrix, *, study: StudyDesign) -> Iterator[Finding]:
    """Warn of samples with many gaps.

    A sample is set against its own condition, since a pull-down's controls or a sparse fraction hold less.
    """
    share = 1 - tested.observed.mean() if study.checks.gaps_of_tested else samples["gap_share"].mean()
    if share > _MANY_GAPS and study.checks.even_depth:
        which = "that the model uses are missing" if study.checks.gaps_of_tested else "are missing after filtering"
        text = (
            f"{share:.0%} of the values {which}, so many results rest on few values. "
            "Consider a stricter `filter`, and check that the hits do not depend on the imputation."
        )
        yield "gaps", "", text
    if not study.checks.replicates:
        return
    seen = samples["features_seen"]
    alike = seen.groupby(samples["condition_number"])
    usual = alike.transform("median").where(alike.transform("size") > 2, alike.transform("max"))
    if study.checks.even_depth:
        usual = usual.where(alike.transform("size") > 1, seen.median())
    counted = study.checks.seen.replace("features", f"{feature_noun({'samples': samples})}s")
    for name, level, members in _batches(samples, tested.samples, study):
        # One fact about an instrument or a day, and no reason to suspect each of its runs.
        if (sparse := seen[members] < _FEW_SEEN * usual[members]).mean() > 0.5:
            typical = seen[members].median()
            text = (
                f'The {len(sparse)} samples whose "{name}" is "{level}" typically have {counted.format(typical)}, '
                f"where their conditions' samples have {usual[members].median():,.0f}. Check whether that is "
                "expected. They were kept, and the design allows for a shift between them and the others."
            )
            yield "gaps", "", text
            usual[members] = usual[members].clip(upper=typical)
    for at in samples.index[seen < _FEW_SEEN * usual]:
        sample = samples["sample"][at]
        text = (
            f'"{sample}" has {counted.format(seen[at])}, where samples like it have {usual[at]:,.0f}. '
            "Check its loading and its run. It was kept; if it failed, take it out of the sheet."
        )
        yield "gaps", sample, text


def _batches(samples: pd.DataFrame, sheet: pd.DataFrame, study: StudyDesign) -> Iterator[tuple[str, str, pd.Index]]:
    """The column, the level and the rows of `samples` of each batch that the design allows for."""
    for name in study.adjusted:
        if name in sheet and name not in (*study.groups, *study.numeric):
            levels = samples["sample"].map(dict(zip(sheet["sample"], sheet[name], strict=True)))
            for level, rows in samples.groupby(levels, sort=False):
                if len(rows) >= _SMALLEST_BATCH:
                    yield name, str(level), rows.index


def p_value_warnings(tests: pd.DataFrame) -> Iterator[Finding]:
    """Warn of p-values whose histogram has the wrong shape.

    A sound histogram never rises. `tests` has `p_value`, and the name of the test in its first column.
    """
    for name, p_values in tests.dropna().groupby(tests.columns[0], sort=False)["p_value"]:
        counts = np.histogram(p_values, 5, (0, 1))[0]
        lowest = np.minimum.accumulate(counts)
        rises = (counts > _RISE * lowest) & (counts - lowest > _RISE_Z * np.sqrt(counts + lowest))
        if len(p_values) >= FEWEST_P_VALUES and rises.any():
            shape = "rises towards 1" if counts[-1] >= counts[1:].max() else "has a hump away from 0"
            text = (
                f'The histogram of the p-values of "{name}" {shape}. It should be flat, but for a peak near 0, so the '
                "false discovery rate may be off. Look for a batch or pairing that the design lacks, a swapped or "
                "outlying sample, many imputed values, or a normalization that left a shift."
            )
            yield "p_values", "", text
