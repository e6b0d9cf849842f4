"""One sample's table and page."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.arrays import Floats, divide
from pepweave.assessment.qc.reference import Reference, Stage
from pepweave.assessment.summary.nouns import kind_of_features
from pepweave.io.sheets.roles import STUDY, roles
from pepweave.matrix import Matrix, MatrixParts
from pepweave.output.report.charts import HEIGHT, WIDTH, histogram_chart, ma_chart
from pepweave.output.report.html import render
from pepweave.plan.execution import execute


def sample_values(read: Matrix, normalized: Matrix, reference: Reference) -> pd.DataFrame:
    """Make a sample's `features.tsv`.

    A row for each feature as read. The matrices hold this sample alone, and `normalized` perhaps not even that.
    """
    names = read.features[["feature", "protein", "gene"]]
    return names.assign(log2_read=read.values[:, 0], log2_normalized=reference.normalized_values(normalized))


def sample_page(
    table: pd.DataFrame,
    reference: Reference,
    *,
    sample: str,
    dataset: str,
    analysis: str,
    in_analysis: bool,
    is_reference: bool = False,
    role: str = STUDY,
    warnings: Sequence[str] = (),
    noun: str = "peptide",
) -> str:
    stages = {"As read": (reference.read, table["log2_read"].to_numpy())}
    if in_analysis:
        stages["Filtered and normalized"] = (reference.normalized, table["log2_normalized"].to_numpy())
    clouds = {title: stage.ma_values(own, counted=role == STUDY) for title, (stage, own) in stages.items()}
    differences = np.abs(np.concatenate([difference for _, difference in clouds.values()]))
    reach = max(1.0, np.ceil(np.quantile(differences, 0.995))) if len(differences) else 1.0
    position = reference.conditions["sample"].tolist().index(sample)
    return render(
        "sample.html",
        sample=reference.conditions.iloc[position].to_dict(),
        dataset=dataset,
        analysis=analysis,
        in_analysis=in_analysis,
        is_reference=is_reference,
        role=role,
        warnings=warnings,
        noun=noun,
        counts={title: _counts(stage, own) for title, (stage, own) in stages.items()},
        histograms=[
            histogram_chart(title, own, edges=stage.edges, typical=stage.typical_histogram, noun=noun)
            for title, (stage, own) in stages.items()
        ],
        ma_plots=[ma_chart(title, *clouds[title], edges=stages[title][0].edges, reach=reach) for title in stages],
        others=_others(reference, position),
        width=WIDTH,
        height=HEIGHT,
    )


def _counts(stage: Stage, own: Floats) -> dict[str, float]:
    values = own[~np.isnan(own)]
    return {
        "features": stage.features,
        "seen": len(values),
        "typical_seen": stage.typical_seen,
        "gaps": 1 - float(divide(len(values), stage.features)),
        "typical_gaps": 1 - float(divide(stage.typical_seen, stage.features)),
        "level": float(np.median(values)) if len(values) else np.nan,
        "typical_level": stage.typical_level,
    }


def _others(reference: Reference, position: int) -> list[dict[str, Any]]:
    """The other samples, the most alike first."""
    others = reference.conditions.assign(correlation=reference.correlations[position]).drop(index=position)
    return others.sort_values("correlation", ascending=False, kind="stable").to_dict("records")


def sample_files(*, kind: str, warnings: pd.DataFrame | None = None, **given: Any) -> dict[str, Any]:
    """One sample's `table` and `page`, from its own columns of the stored steps and the warnings about samples."""
    own_page = analysis_type(kind).sample_page
    return execute(own_page.load() if own_page else intensity_files, {}, given, warnings=warnings)


def warnings_about(samples: Sequence[str], warnings: pd.DataFrame | None) -> list[str]:
    return [] if warnings is None else warnings.loc[warnings["sample"].isin(samples), "text"].tolist()


def intensity_files(
    *,
    read: MatrixParts,
    normalized: MatrixParts,
    reference: Reference,
    sample: str,
    references: Sequence[str],
    warnings: pd.DataFrame | None = None,
    **names: Any,
) -> dict[str, Any]:
    as_read, own = read.part([sample]), normalized.part([sample])
    table, role = sample_values(as_read, own, reference), roles(as_read.samples)[0]
    uses: dict[str, Any] = {"in_analysis": bool(own.sample_names), "is_reference": sample in references, "role": role}
    uses |= {"warnings": warnings_about([sample], warnings), "noun": kind_of_features(as_read.features)}
    return {"table": table, "page": sample_page(table, reference, sample=sample, **uses, **names)}
