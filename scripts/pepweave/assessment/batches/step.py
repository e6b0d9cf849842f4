"""The step that writes `abundances_adjusted.tsv`, and the principal components before and after."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, mean_observed
from pepweave.assessment.batches.removal import remove_batches
from pepweave.assessment.batches.terms import Term, Terms, is_technical
from pepweave.assessment.qc.pca import principal_components
from pepweave.assessment.qc.tables import measured
from pepweave.assessment.summary.abundances import abundance_table
from pepweave.errors import quoted
from pepweave.io.sheets.roles import batches
from pepweave.matrix import Matrix
from pepweave.preprocessing.rollup import roll_up
from pepweave.typedefs import Arguments

_MANY_LOST = 0.1  # the share of emptied values from which a note becomes a warning


def adjusted_tables(
    *,
    tested: Matrix,
    terms: Terms,
    columns: dict[str, list[str]],
    pools: list[str],
    with_controls: Matrix | None = None,
    rollup: Arguments | None = None,
) -> dict[str, pd.DataFrame]:
    """Take the batches out of the values that were tested, and out of the QC runs, which `pools` names.

    `columns` are added to the sheet for the terms, and `rollup` is how `tested` was made from the features.
    """
    before, samples = abundance_table(tested), tested.samples.assign(**columns)
    runs = samples[:0]
    if with_controls is not None:
        runs, values = _pools(tested, with_controls.part([*tested.sample_names, *pools]), pools, rollup)
        before = pd.concat([before, pd.DataFrame(values, before.index, runs["sample"].tolist())], axis=1)
    values = before.to_numpy()
    adjusted = remove_batches(values, samples, terms, runs)
    after = pd.DataFrame(adjusted.round(6), before.index, before.columns)
    return {
        "abundances_adjusted": after.reset_index(allow_duplicates=True),
        "pca_adjusted": _components(values, adjusted, pd.concat([samples, runs]), terms, len(samples)),
        "batch_messages": pd.DataFrame(_messages(values, adjusted, terms, len(runs)), columns=["level", "text"]),
    }


def _pools(tested: Matrix, joint: Matrix, names: list[str], rollup: Arguments | None) -> tuple[pd.DataFrame, Floats]:
    """The QC runs' sheet and values. A roll-up with more runs may shift a protein, so it is moved back."""
    if "batch" in joint.samples:
        joint = replace(joint, samples=joint.samples.assign(batch=batches(joint.samples)))
    if rollup and "design" in rollup:  # of which the pools have only the batches
        stated = rollup["design"].get("batches", ())
        shared = [column for column in stated if joint.samples[column].isin(tested.samples[column]).all()]
        rollup = {**rollup, "design": {"terms": [[column] for column in shared], "numeric": [], "batches": shared}}
    if rollup:
        joint = roll_up(joint, **rollup)
    table = abundance_table(joint).droplevel("gene")
    table = table[~table.index.duplicated()].reindex(pd.MultiIndex.from_frame(tested.features[["feature", "protein"]]))
    shift = mean_observed(measured(tested) - table[tested.sample_names].to_numpy())
    runs = joint.part(names)
    return runs.samples, table[runs.sample_names].to_numpy() + shift[:, None]


def _components(before: Floats, after: Floats, sheet: pd.DataFrame, terms: Terms, studied: int) -> pd.DataFrame:
    """A row for each stage, component and run. `batch` is its level of the foremost factor that was removed."""
    factors = [term for term in _nuisance(terms) if not set(term) & set(terms["numeric"])]
    foremost = min(factors, key=lambda term: not is_technical(term), default=[])
    runs = pd.DataFrame({"sample": sheet["sample"].to_numpy(), "is_qc": np.arange(len(sheet)) >= studied})
    runs["factor"] = ":".join(foremost)
    runs["batch"] = [":".join(levels) for levels in sheet[foremost].to_numpy()]
    parts = []
    for stage, values in (("before", before), ("after", after)):
        scores, shares = principal_components(values, most=2)
        for at in range(2):
            score, share = (scores[:, at], shares[at]) if at < len(shares) else (np.nan, np.nan)
            parts.append(runs.assign(stage=stage, component=at + 1, score=score, variance_explained=share))
    return pd.concat(parts, ignore_index=True)


def _messages(before: Floats, after: Floats, terms: Terms, pools: int) -> Iterator[tuple[str, str]]:
    removed = _named(_nuisance(terms))
    less = (
        f"the abundances less the fitted effects of {removed}" if removed else "the abundances, with no batch to remove"
    )
    beside = f", and {pools} QC runs that took no part in the fit" if pools else ""
    yield "info", f"abundances_adjusted.tsv holds {less}{beside}. It is for plots, and not for new tests."
    if terms["confounded"]:
        yield (
            "warning",
            f"Some conditions share no level of {_named(terms['confounded'])} with the others. So in "
            "abundances_adjusted.tsv their difference still holds that of those levels, and looks surer than it is. "
            "Judge it by the tests.",
        )
    seen = ~np.isnan(before)
    if (lost := seen & np.isnan(after)).any():
        many = bool(lost.sum() > _MANY_LOST * seen.sum())
        yield (
            "warning" if many else "info",
            f"{lost.sum():,} of {seen.sum():,} values, in {lost.any(axis=1).sum():,} rows, are left empty in "
            f"abundances_adjusted.tsv: for them the effect of {removed} cannot be told from the condition's, or from "
            "the value itself." + " Plot abundances.tsv, and check how the samples are spread over the batches." * many,
        )
    if pools and (empty := int(np.sum(seen[:, -pools:].any(axis=0) & np.isnan(after[:, -pools:]).all(axis=0)))):
        yield "warning", f"{empty} of the QC runs could not be adjusted. Give each the {removed} of its neighbours."


def _nuisance(terms: Terms) -> list[Term]:
    return [*terms["removed"], *terms["shrunken"]]


def _named(terms: list[Term]) -> str:
    return quoted(":".join(term) for term in terms) if terms else ""
