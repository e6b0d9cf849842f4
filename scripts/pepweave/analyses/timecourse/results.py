"""A time course's result tables, from its tests and its patterns."""

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.cautions import unstated_preparations
from pepweave.analyses.timecourse.changes import change_table
from pepweave.analyses.timecourse.dependence import times_misfit, with_own_slopes
from pepweave.analyses.timecourse.patterns import find_patterns
from pepweave.analyses.timecourse.shapes import describe_shapes
from pepweave.analyses.timecourse.significance import (
    MIXED_METHODS,
    TIME,
    CurveDesign,
    CurveTest,
    call_curves,
    fit_curves,
)
from pepweave.analyses.timecourse.structure import Structure, Study
from pepweave.matrix import Matrix, Message
from pepweave.models.corrections import adjust
from pepweave.models.design.random_terms import spelled
from pepweave.models.design.series import Series
from pepweave.models.fit import Fit
from pepweave.typedefs import Settings

SHAPE_LEVEL = 0.05  # the q-value up to which a hit counts as changing in one of its groups


def conclude(
    *,
    feature_fit: Fit,
    fit: Fit,
    imputed: Matrix,
    tested: Matrix,
    test: CurveTest,
    level: str,
    protein_test: str,
    correction: str,
    alpha: float,
    patterns: Settings,
    levelled: bool = False,  # the first release's callers give it; the normalization now checks itself
    study: Study | None = None,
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
    changes, doubts = changes_and_doubts(tested, test, study)
    tables = {
        "timecourse": _ranked(called),
        "timecourse_features": _ranked(features),
        "time_changes": changes,
        "patterns": found.patterns,
        "shapes": describe_shapes(_moving(found.patterns, called, tested, test), shapes=patterns["shapes"]),
        "members": found.members,
        "discordant": found.discordant,
        "filtered": pd.DataFrame(tested.removals),
    }
    return tables, [*imputed.messages, *feature_fit.messages, *fit.messages, *doubts]


def changes_and_doubts(tested: Matrix, test: CurveTest, study: Study | None) -> tuple[pd.DataFrame, list[Message]]:
    """The table of changes, and a warning if the data belie the design that it and the tests rest on."""
    course, repeated = Series.of(tested.sample_names, test["series"]), test["repeated"]
    structure = Structure.of(tested.samples, course, study["design"] if study else None, repeated=repeated)
    values, proteins = np.where(tested.observed, tested.values, np.nan), tested.features["protein"]
    doubts = []
    if study and (share := times_misfit(values, proteins, course, structure)):
        term = spelled({"group": study["cells"], "intercept": True, "slopes": []})
        doubts.append(unstated_preparations(share, term, mixed=test["method"] in MIXED_METHODS))
    if study and study["own_slopes"]:
        structure = with_own_slopes(values, proteins, course, structure, repeated=repeated) or structure
    return change_table(tested, course, structure, dimension=test["dimension"]), doubts


def _moving(patterns: pd.DataFrame, called: pd.DataFrame, tested: Matrix, test: CurveTest) -> pd.DataFrame:
    """The hits' patterns in the groups in which they change. A level one would take a shape from its noise."""
    hits, course = called[called["significant"]], Series.of(tested.sample_names, test["series"])
    if len(course.group_names) == 1 or hits.empty:
        return patterns[patterns["id"].isin(hits["id"])]
    design: CurveDesign = {
        "series": test["series"],
        "repeated": test["repeated"],
        "dimension": int(called["dimension"][0]),
        "comparisons": {},
        "own_slopes": test.get("own_slopes", False),
    }
    if "design" in test:
        design["design"] = test["design"]
    tables = []
    for name in course.group_names:
        table = fit_curves(tested.take_samples(course.in_groups([name])), method="moderated_f", **design).table
        table = table[table["id"].isin(hits["id"])]
        tables.append(table.assign(group=name, q_value=adjust(table["p_value"].to_numpy(), "bh")))
    each = pd.concat(tables, ignore_index=True)
    clearest = each["p_value"] == each.groupby("id")["p_value"].transform("min")
    moves = (each["q_value"] <= SHAPE_LEVEL) | (clearest & each["id"].isin(hits.loc[hits["test"] == TIME, "id"]))
    return patterns.merge(each.loc[moves, ["id", "protein", "group"]])


def _second_test(patterns: Matrix, proteins: Matrix, test: CurveTest, first: Fit) -> Fit:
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
