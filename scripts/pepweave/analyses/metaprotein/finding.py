"""What a metaprotein analysis or a saved model found, in plain text."""

import math

from pepweave.analyses.metaprotein import Q_LEVEL
from pepweave.analyses.metaprotein.outcome import kind_of
from pepweave.assessment.summary.nouns import feature_noun
from pepweave.output.report.finding import MOST_HITS, Finding, Hit, Row, counted, fold_change, share_of, significance
from pepweave.protein_names import short_name
from pepweave.typedefs import Settings, Tables


def metaprotein_finding(tables: Tables, settings: Settings) -> Finding:
    table, outcome, noun = tables["metaproteins"], settings.get("outcome"), feature_noun(tables)
    basis = f"A metaprotein is a set of {noun}s that rise and fall together."
    if not outcome:
        largest = table.nlargest(MOST_HITS, "size").to_dict("records")
        hits = [_hit(row, f"{counted(row['size'], noun)}") for row in largest]
        return Finding(f"The {noun}s form {counted(len(table), 'metaprotein')}.", basis, hits, "Largest metaproteins")
    calls = table[table["q_value"] <= Q_LEVEL].sort_values("p_value", kind="stable")
    about = "survival" if kind_of(outcome) == "survival" else outcome["column"]
    sentence = f"{share_of(len(calls), len(table), 'metaprotein', 'is', 'are')} significantly linked to {about}."
    hits = [
        _hit(row, f"{_effect(row, outcome)}; {counted(row['size'], noun)}")
        for row in calls.head(MOST_HITS).to_dict("records")
    ]
    return Finding(
        f"{sentence} {_accuracy(tables, settings)}".strip(), f"{basis} {significance({'alpha': Q_LEVEL})}", hits
    )


def applied_finding(tables: Tables, settings: Settings) -> Finding:
    cohorts = {*tables["predictions"]["dataset"], *tables["alignment"]["dataset"]}
    sentence = f"The saved model was applied to {counted(len(cohorts), 'cohort')}. {_accuracy(tables, settings)}"
    return Finding(sentence.strip())


def _hit(row: Row, words: str) -> Hit:
    main = short_name(row["main_protein"])
    name = row["gene"] if row["gene"] and row["main_protein"] == row["metaprotein"] else short_name(row["metaprotein"])
    change = row.get("log_hazard_ratio", row.get("log2_fc", math.nan))
    if main and (row["main_share"] < 1 or row["main_protein"] != row["metaprotein"]):
        words += f", {row['main_share']:.0%} of them from {row['gene'] or main}"
    return Hit("Metaproteins", row["metaprotein"], name, words, row.get("q_value", math.nan), change)


def _effect(row: Row, outcome: Settings) -> str:
    if (kind := kind_of(outcome)) == "survival":
        return f"risk {fold_change(math.log2(row['hazard_ratio']))} per standard deviation of its score"
    if kind == "numeric":
        return f"{fold_change(row['log2_fc'])} per unit of {outcome['column']}"
    return f"{fold_change(row['log2_fc'])} in {outcome['positive']} than in the others"


def _accuracy(tables: Tables, settings: Settings) -> str:
    """How well the predictor did: in the last new cohort if there is one, since that is the harder test."""
    rows = [row for row in tables["performance"].to_dict("records") if row["curve"] != "permuted"]
    if not rows:
        return ""
    row = rows[-1]
    name, score = (
        ("AUC", row["auc"])
        if not math.isnan(row.get("auc", math.nan))
        else ("concordance", row.get("concordance", math.nan))
    )
    if math.isnan(score):
        return ""
    trained = row["dataset"] == settings["dataset"] and not settings.get("model")
    where = "samples left out of its training" if trained else f"the cohort {row['dataset']}"
    chance = "" if math.isnan(row["p_value"]) else f", p-value {row['p_value']:.2g}"
    return f"For {where}, the predictor's {name} is {score:.2f} (chance is 0.5{chance})."
