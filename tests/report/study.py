"""Runs the QC, figure and report scripts as Snakemake would, on a plain t-test of a matrix."""

import json
import runpy
from dataclasses import asdict
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy.special import stdtr

from pepweave.arrays import mean_observed, median_observed, variance_observed
from pepweave.matrix import Matrix
from pepweave.paths import folder_name
from pepweave.qc import QC_TABLES
from pepweave.result_tables import SUMMARY_TABLES
from pepweave.storage.files import write_tsv
from pepweave.storage.matrices import write_matrix
from tests.helpers import ROOT


class Named(SimpleNamespace):
    def get(self, name, default=None):
        return vars(self).get(name, default)

    def __getitem__(self, name):
        return vars(self)[name]

    def items(self):
        return vars(self).items()


def run_script(name, log, *, input, output, params):
    snakemake = Named(input=Named(**input), output=Named(**output), params=Named(**params), log=[log], config={})
    snakemake.scriptdir = ROOT / "scripts"
    runpy.run_path(str(snakemake.scriptdir / f"{name}.py"), {"snakemake": snakemake})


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


def write_methods(analysis, folder):
    path = folder / "methods.json"
    path.write_text(json.dumps({"analyses": {analysis: {"paragraph": "A test.", "references": []}}}))
    return path


def write_study(read, folder, *, pages=1, edit=None, evaluation=None, messages=(), contrasts=None, run=run_script):
    """Fill a results folder. `edit` changes the table of tests before it is written."""
    folder = Path(folder)
    before = read.drop_features(read.observed.sum(1) < 2, step="filter", reason="seen in fewer than 2 samples")
    medians = median_observed(before.values, axis=0)
    after = before.with_values(before.values - medians + np.nanmean(medians))
    means = pd.DataFrame(after.values).groupby(after.features["protein"]).mean()
    genes = after.features.groupby("protein")["gene"].first().to_numpy()
    names = pd.DataFrame({"feature": means.index, "protein": means.index, "gene": genes})
    tested = Matrix.of(means.to_numpy(), names, after.samples)
    matrices = {"read": read, "before": before, "after": after, "tested": tested}
    stored = {name: folder / f"{name}.parquet" for name in matrices}
    for name, matrix in matrices.items():
        write_matrix(matrix, stored[name])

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
    tables = {name: folder / "main" / f"{name}.tsv" for name in made}
    for name, table in made.items():
        write_tsv(table, tables[name])

    log, figures = folder / "log", folder / "main" / "figures"
    qc = {name: folder / "main" / "qc" / f"{name}.tsv" for name in QC_TABLES}
    run("qc", log, input=stored, output=qc, params={"groups": ["condition"]})
    summaries = {name: folder / "main" / f"{name}.tsv" for name in SUMMARY_TABLES}
    results = {"tested": stored["tested"], "differential": tables["differential"]}
    run("summarize", log, input=results, output=summaries, params={"kind": "differential", "dataset": "data"})
    tables |= summaries
    sources = {"read": stored["read"], "normalized": stored["after"], "reference": folder / "reference.parquet"}
    run("sample_reference", log, input=sources, output={"reference": sources["reference"]}, params={})
    links = {sample: f"samples/data/{folder_name(sample)}/qc.html" for sample in read.sample_names[:pages]}
    for sample, link in links.items():
        output = {"page": folder / link, "table": (folder / link).with_name("values.tsv")}
        params = {"sample": sample, "dataset": "data", "analysis": "main"}
        run("sample_page", log, input=sources, output=output, params=params)
    entry = {"name": "main", "type": "differential", "settings": settings}
    run("figures", log, input=tables | qc, output={"folder": figures}, params=entry)
    entry |= {"variants": {}, "series": {}, "features": stored["after"]}
    analyses = [entry | {"dataset": "data", "figures": figures, "tables": tables | qc}]
    params = {"analyses": analyses, "samples": {"data": links}, "version": "1.0"}
    methods = write_methods("main", folder)
    run("report", log, input={"methods": methods}, output={"page": folder / "report.html"}, params=params)
    return folder
