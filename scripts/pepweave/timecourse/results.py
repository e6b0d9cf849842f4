"""A time course's result tables, from its tests and its patterns."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pepweave.design.series import Series
from pepweave.differential.fit import Fit
from pepweave.matrix import Matrix, Message
from pepweave.timecourse.patterns import find_patterns
from pepweave.timecourse.shapes import describe_shapes
from pepweave.timecourse.significance import TIME, call_curves, fit_curves


def conclude(
    *,
    feature_fit: Fit,
    fit: Fit,
    imputed: Matrix,
    tested: Matrix,
    test: Mapping[str, Any],
    level: str,
    protein_test: str,
    correction: str,
    alpha: float,
    patterns: Mapping[str, Any],
    levelled: bool,
) -> tuple[dict[str, pd.DataFrame], list[Message]]:
    """The tables by name, and the messages of all steps. `test` has the settings of `fit_curves`."""
    features = call_curves(feature_fit, correction=correction, alpha=alpha)
    changing = features.loc[features["test"] == TIME, "significant"].to_numpy()
    options = {key: value for key, value in patterns.items() if key != "shapes"}
    course = Series.of(imputed.sample_names, test["series"])
    found = find_patterns(imputed, course, changing, proteins=tested if level == "protein" else None, **options)
    if level == "protein" and protein_test == "patterns":
        fit = _second_test(found.replicates, tested, test, feature_fit)
    called = call_curves(fit, correction=correction, alpha=alpha)
    tables = {
        "timecourse": _ranked(called),
        "timecourse_features": _ranked(features),
        "patterns": found.patterns,
        "shapes": describe_shapes(
            found.patterns, called.loc[called["significant"], "id"].unique(), shapes=patterns["shapes"]
        ),
        "members": found.members,
        "discordant": found.discordant,
        "filtered": pd.DataFrame(tested.removals),
    }
    return tables, [*imputed.messages, *feature_fit.messages, *fit.messages, *_widespread(changing) * levelled]


def _widespread(changing: np.ndarray) -> list[Message]:
    text = (
        f"{changing.mean():.0%} of the features change over time, while this normalization assumes that most do not. "
        "Changes are then relative to the bulk. For a targeted assay, use `normalization: standards` or `none`."
    )
    return [Message("warning", text)] if changing.mean() > 0.5 else []


def _second_test(patterns: Matrix, proteins: Matrix, test: Mapping[str, Any], first: Fit) -> Fit:
    """The paper's test of the replicates' patterns, on the peptides' splines. A protein with none keeps its row."""
    test = {**test, "dimension": int(first.table["dimension"][0])}
    if proteins.features["n_features"].max() == 1:  # there is nothing to cluster
        return fit_curves(proteins, **test)
    every = proteins.features[["feature", "protein", "gene", "n_features"]]
    rows = pd.Index(patterns.features["protein"]).get_indexer(every["protein"])
    values = np.vstack([patterns.values, np.full(len(patterns.samples), np.nan)])[rows]
    fit = fit_curves(Matrix.of(values, every, patterns.samples), **test)
    fit.table.loc[fit.table["n_observed"] == 0, "note"] = "too few significant peptides share a pattern"
    return fit


def _ranked(table: pd.DataFrame) -> pd.DataFrame:
    """Within each test, the smallest p-values first, and of equal ones the largest statistic."""
    keys = {
        "_test": pd.factorize(table["test"])[0],
        "_p": np.log(table["p_value"] + 1e-320),
        "_size": -table["statistic"],
    }
    ranked = table.assign(**keys).astype({"_p": np.float32, "_size": np.float32}).sort_values([*keys, "id", "protein"])
    return ranked.drop(columns=list(keys)).reset_index(drop=True)
