"""All the diagnostic tables of a ratio analysis."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from pepweave.analyses.ratio import describe_results as results
from pepweave.analyses.ratio import describe_runs as runs
from pepweave.analyses.ratio.design import RatioSpec
from pepweave.analyses.ratio.mixing import expected_ratios
from pepweave.matrix import Matrix
from pepweave.models.alternative import Alternative
from pepweave.preprocessing.filtering.selection import without_samples
from pepweave.typedefs import Arguments, Choice


def diagnostic_tables(
    steps: Mapping[str, Matrix],
    differential: pd.DataFrame,
    *,
    filters: Arguments,
    model: RatioSpec,
    statistics: Choice,
    span: float,
    alpha: float,
    compare_runs: Mapping[str, Sequence[str]],
    mixing: str | None = None,
    alternative: Alternative = "two_sided",
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Make all diagnostic tables, by name. `steps` has the matrices `read`, `filtered`, `proteins` and `normalized`."""
    read, before, after = steps["read"], steps["proteins"], steps["normalized"]
    table = runs.run_table(before, after, counts=runs.peptide_counts(read, filters), span=span)
    yield "runs", table.assign(expected=expected_ratios(before.samples, mixing))
    yield "ratios", runs.ratio_table(before, after)
    yield "single_label", runs.single_label_table(without_samples(read, filters["without"]))
    yield "detection", runs.detection_table(after)
    yield "ma_plots", runs.ma_table({"peptides": steps["filtered"], "before": before, "after": after}, span=span)
    groups = results.run_groups(after.samples, compare_runs)
    yield "run_agreement", results.agreement_table(after, model=model, groups=groups)
    yield "fold_changes", results.fold_change_table(after, model=model)
    fits = results.fit_tests(after, model=model, statistics=statistics, alternative=alternative)
    yield "tests", results.count_calls(fits, model=model, alpha=alpha)
    yield "moderation", results.moderation_table(fits, model=model)
    yield "q_curve", results.q_curve_table(differential)


def diagnose_ratios(
    *, read: Matrix, filtered: Matrix, proteins: Matrix, normalized: Matrix, differential: pd.DataFrame, **settings: Any
) -> dict[str, pd.DataFrame]:
    steps = {"read": read, "filtered": filtered, "proteins": proteins, "normalized": normalized}
    return dict(diagnostic_tables(steps, differential, **settings))
