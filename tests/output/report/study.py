"""The QC, figures and report of a plain t-test of a matrix."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import stdtr

from pepweave.arrays import mean_observed, median_observed, variance_observed
from pepweave.assessment.qc.reference import sample_reference
from pepweave.assessment.qc.step import check_quality
from pepweave.assessment.summary.step import summary_tables
from pepweave.io.storage.files import write_text, write_tsv
from pepweave.io.storage.matrices import write_matrix
from pepweave.io.storage.results import read_tables
from pepweave.matrix import Matrix
from pepweave.output.figures.folder import write_figures
from pepweave.output.report.page import report_page
from pepweave.output.report.sample import intensity_files
from pepweave.paths import folder_name


def t_tests(matrix, contrasts):
    tables = []
    for name, entry in contrasts.items():
        top, bottom = (matrix.values[:, matrix.samples["condition"] == entry[s]] for s in ("numerator", "denominator"))
        n_top, n_bottom = (~np.isnan(top)).sum(1), (~np.isnan(bottom)).sum(1)
        error = np.sqrt(variance_observed(top) / n_top + variance_observed(bottom) / n_bottom)
        change = np.where(error > 0, mean_observed(top) - mean_observed(bottom), np.nan)
        p = 2 * stdtr(n_top + n_bottom - 2, -np.abs(change / error))
        table = matrix.features.rename(columns={"feature": "id"}).assign(
            contrast=name,
            log2_fc=change,
            ci_low=change - 2 * error,
            ci_high=change + 2 * error,
            p_value=p,
            p_adjusted=np.minimum(5 * p, 1),
            significant=p < 0.01,
            n_features=1,
            n_numerator=n_top,
            n_denominator=n_bottom,
            note=np.where(np.isnan(p), "too few values", ""),
        )
        tables.append(table)
    return pd.concat(tables, ignore_index=True)


def roc_table(contrast, variants):
    steps = np.linspace(0, 1, 6)
    return pd.DataFrame(
        {
            "contrast": contrast,
            "variant": variant,
            "varied": varied,
            "sided": sided,
            "alpha": 0.05 - 0.049 * step * (varied != "fold_change"),
            "min_log2_fc": 2 * step * (varied != "alpha"),
            "true_positive_rate": (0.9 - 0.1 * number) * (1 - step**2 * reach),
            "false_positive_rate": 0.04 * (1 - step * reach) ** 3,
        }
        for number, variant in enumerate(variants)
        for varied, reach in (("alpha", 0.4), ("fold_change", 0.7), ("both", 0.9))
        for sided in ("two", "up", "down")
        for step in steps
    )


def write_study(read, folder, *, pages=1, edit=None, evaluation=None, messages=(), contrasts=None):
    """Fill a results folder. `edit` changes the table of tests before it is written."""
    folder = Path(folder)
    before = read.drop_features(read.observed.sum(1) < 2, step="filter", reason="seen in fewer than 2 samples")
    medians = median_observed(before.values, axis=0)
    after = before.with_values(before.values - medians + np.nanmean(medians))
    means = pd.DataFrame(after.values).groupby(after.features["protein"]).mean()
    genes = after.features.groupby("protein")["gene"].first().to_numpy()
    names = pd.DataFrame({"feature": means.index, "protein": means.index, "gene": genes})
    tested = Matrix.of(means.to_numpy(), names, after.samples)
    write_matrix(after, folder / "after.parquet")

    first, *rest = read.samples["condition"].unique()
    contrasts = contrasts or {f"{each}_vs_{first}": {"numerator": each, "denominator": first} for each in rest[:4]}
    settings = {"design": "~ condition", "level": "protein", "contrasts": contrasts, "alpha": 0.05, "min_log2_fc": 0}
    settings |= {"normalization": "median", "statistics": {"method": "moderated_t", "trend": False}}
    differential = t_tests(tested, contrasts)
    made = {
        "differential": edit(differential) if edit else differential,
        "filtered": pd.DataFrame(map(asdict, after.removals)),
        "messages": pd.DataFrame(messages, columns=["level", "text"]),
    } | ({} if evaluation is None else {"evaluation": evaluation})
    paths = write_tables(made, folder / "main")
    checks = check_quality(read=read, before=before, after=after, tested=tested, study={"groups": ["condition"]})
    listings = read_tables({"differential": paths["differential"]})
    summaries = summary_tables(tested=tested, listings=listings, kind="differential", dataset="data", series={})
    paths |= write_tables(summaries, folder / "main") | write_tables(checks, folder / "main/qc")

    reference = sample_reference(read, after)
    links = {sample: f"samples/data/{folder_name(sample)}/qc.html" for sample in read.sample_names[:pages]}
    for sample, link in links.items():
        names = {"sample": sample, "dataset": "data", "analysis": "main"}
        files = intensity_files(read=read, normalized=after, reference=reference, references=[], **names)
        write_text(files["page"], folder / link)
        write_tsv(files["table"], (folder / link).with_name("values.tsv"))
    entry = {"type": "differential", "settings": settings, "features": folder / "after.parquet", "tables": paths}
    write_report(entry, folder, links)
    return folder


def write_tables(tables, folder):
    for name, table in tables.items():
        write_tsv(table, folder / f"{name}.tsv")
    return {name: folder / f"{name}.tsv" for name in tables}


def write_report(entry, folder, links):
    """The figures and the page of one analysis, whose tables are written."""
    figures = folder / "main/figures"
    write_figures(read_tables(entry["tables"]), figures, analysis_type=entry["type"], settings=entry["settings"])
    entry = {"name": "main", "dataset": "data", "variants": {}, "series": {}, "figures": figures} | entry
    entry["methods"] = {"paragraph": "A test.", "references": []}
    write_text(report_page([entry], samples={"data": links}, version="1.0", folder=folder), folder / "report.html")
