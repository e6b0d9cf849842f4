"""The verdict on an analysis's quality: each check with its own, and the figure that shows it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from pepweave.analyses.record import AnalysisType
from pepweave.assessment.qc import FEWEST_P_VALUES, FEWEST_ROWS
from pepweave.io.sheets.roles import BLANK
from pepweave.messages import MESSAGE_TABLES
from pepweave.typedefs import Settings, Tables

_NONE = pd.DataFrame()


@dataclass(frozen=True)
class Check:
    title: str
    keys: tuple[str, ...]  # its values of `check` in `warnings.tsv`
    figure: str  # how the name of the figure that shows it begins
    passed: str  # what is said if it was made and raised no warning
    skipped: str = ""  # why it could not be made
    warnings: Sequence[str] = ()

    @property
    def verdict(self) -> str:
        return "warning" if self.warnings else "skipped" if self.skipped else "passed"


def quality_checks(tables: Tables, settings: Settings, traits: AnalysisType) -> list[Check]:
    """Every check that bears on the analysis, those with warnings first. Each warning belongs to exactly one."""
    raised, checks = tables["warnings"], [*_of_samples(tables, traits), *_of_study(tables, settings, traits)]
    checks += _of_runs(tables)
    checks = [replace(each, warnings=raised.loc[raised["check"].isin(each.keys), "text"].tolist()) for each in checks]
    others = raised.loc[~raised["check"].isin([key for each in checks for key in each.keys]), "text"].tolist()
    for messages in (tables[name] for name in MESSAGE_TABLES if name in tables):
        others += messages.loc[messages["level"] == "warning", "text"].tolist()
    others += filter(None, tables.get("collections", _NONE).get("warning", pd.Series()).fillna(""))
    passed = "No step, from reading the data to the last test, raised a warning."
    checks.append(Check("Steps of the analysis", (), "", passed, warnings=list(dict.fromkeys(others))))
    return sorted(checks, key=lambda each: not each.warnings)


def _of_samples(tables: Tables, traits: AnalysisType) -> Iterator[Check]:
    samples, suited = tables["samples"], traits.checks
    sizes = samples["condition"].value_counts()
    few_rows = "There are too few proteins to tell." * bool(samples["tested_seen"].max() < FEWEST_ROWS)
    if traits.of_ratios:
        skipped = few_rows or "It takes three runs." * (len(samples) < 3)
        yield Check("Sample labels", ("swap",), "correlations", "No run looks as if its labels were reversed.", skipped)
    elif suited.swaps:
        skipped = few_rows or "It takes two conditions, and three samples in one." * bool(
            len(sizes) < 2 or sizes.max() < 3
        )
        passed = "No sample resembles another condition more than its own. Between alike conditions a swap cannot show."
        yield Check("Sample labels", ("swap",), "pca", passed, skipped)
    if suited.replicates:
        skipped = few_rows or "No sample has a replicate." * bool(sizes.max() < 2)
        yield Check("Outlying samples", ("outlier",), "pca", "No sample lies far from its replicates.", skipped)
    yield Check("Copied samples", ("duplicate",), "correlations", "No two samples hold the same numbers.")
    gaps = samples["gap_share"]
    passed = f"A typical sample lacks {gaps.median():.0%} of the values, and the sparsest {gaps.max():.0%}."
    yield Check("Missing values", ("gaps",), "gaps_by_sample", passed)


def _of_study(tables: Tables, settings: Settings, traits: AnalysisType) -> Iterator[Check]:
    if traits.checks.batches:
        roles = tables.get("variance", _NONE).get("role", pd.Series())
        skipped = "The sample sheet has no column that could mark batches." * (not roles.eq("other").any())
        skipped = skipped or "It takes two conditions." * (tables["samples"]["condition"].nunique() < 2)
        passed = "No column of the sample sheet acts as a batch that the analysis does not allow for."
        yield Check("Batch effects", ("batch", "tied"), "variance", passed, skipped)
    if column := traits.checks.test_column:
        enough = (tables[traits.listings[0]].groupby(column)["p_value"].count() >= FEWEST_P_VALUES).any()
        skipped = f"It takes {FEWEST_P_VALUES} p-values." * (not enough)
        skipped = "A test against a least change gives no even spread." if settings.get("test_min_log2_fc") else skipped
        passed = "The p-values are spread as they should be when the test suits the data."
        yield Check("Fit of the test", ("p_values",), "p_values", passed, skipped)


def _of_runs(tables: Tables) -> Iterator[Check]:
    if (runs := tables.get("injections", _NONE)).empty:
        return
    if runs["run_order"].notna().any():
        passed = "No warning about the order of the runs, or about drift along it."
        yield Check("Run order", ("drift", "run_order"), "run_order", passed)
    if len(pools := tables.get("pools", _NONE)):
        typical = pools["pool_cv"].median()
        passed = f"Repeated runs of one pooled sample typically vary by {typical:.0%} (CV)."
        yield Check("QC pools", ("pool", "pool_cv"), "cv", passed, "It takes three pools." * bool(pd.isna(typical)))
    if runs["role"].eq(BLANK).any():
        yield Check("Carry-over", ("carry_over",), "carry_over", "The blanks hold next to no signal.")
