"""What the report shows of a metaprotein analysis, or of a saved model that was applied."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from pepweave.analyses.metaprotein import METHOD_NAMES, Q_LEVEL
from pepweave.analyses.metaprotein.finding import applied_finding, metaprotein_finding
from pepweave.analyses.metaprotein.outcome import kind_of
from pepweave.assessment.summary.nouns import feature_noun
from pepweave.output.figures.colours import outcome_colours
from pepweave.output.report.explorer.sentences import Clause, verdict, wording
from pepweave.output.report.explorer.views import P_AXIS, View, scatter
from pepweave.output.report.part import EvidencePlot, ReportPart
from pepweave.typedefs import Settings, Tables

APPLIED = ("predictions", "performance", "alignment")
FITTED = ("metaproteins", "dominant", "motifs", "rollups", "assay_peptides")
_MOST_ROWS = 20


def applied_results(tables: Tables, settings: Settings) -> dict[str, Any]:
    predictions, alignment = tables["predictions"], tables["alignment"]
    matched = alignment[alignment["model_feature"] != ""]
    cohorts = [
        {
            "name": name,
            "trained": name == settings["dataset"] and not settings.get("model"),
            "predictions": predictions[predictions["dataset"] == name].to_dict("records"),
            "matched": matched.loc[matched["dataset"] == name, "basis"].value_counts().to_dict(),
        }
        for name in dict.fromkeys([*predictions["dataset"], *alignment["dataset"]])
    ]
    trained = [cohort["name"] for cohort in cohorts if cohort["trained"]]
    performance = tables["performance"].assign(trained=tables["performance"]["dataset"].isin(trained))
    return {"cohorts": cohorts, "performance": performance.to_dict("records"), "kind": _kind(predictions)}


def _kind(predictions: pd.DataFrame) -> str:
    """The kind of outcome that was predicted. The settings of a saved model do not say."""
    return "survival" if "risk_group" in predictions else "numeric" if "observed" in predictions else "classes"


def metaprotein_results(tables: Tables, settings: Settings) -> dict[str, Any]:
    metaproteins, dominant, rollups, assay = (tables[name] for name in FITTED if name != "motifs")
    return applied_results(tables, settings) | {
        "level": Q_LEVEL,
        "count": len(metaproteins),
        "associated": int((metaproteins["q_value"] <= Q_LEVEL).sum()),
        "metaproteins": metaproteins.head(_MOST_ROWS).to_dict("records"),
        "following": int(dominant["n_following"].sum()),
        "identified": int(dominant["n_features"].sum()),
        "intensity_tested": int(dominant["q_value"].notna().sum()),
        "intensity_related": int((dominant["q_value"] <= Q_LEVEL).sum()),
        "motifs": tables["motifs"].to_dict("records"),
        "rollups": {
            name: int((rollups[f"{name}_q_value"] <= Q_LEVEL).sum()) for name in ("metaprotein", "sum", "top3")
        },
        "assay": assay.head(_MOST_ROWS).to_dict("records"),
        "assay_count": len(assay),
        "agreement": tables["assay_agreement"].replace({"method": METHOD_NAMES}).to_dict("records"),
        "relabelled": len(tables["relabelling"]),
        "returned": int((tables["relabelling"]["fate"] == "returned").sum()),
    }


def metaprotein_views(tables: Tables, settings: Settings) -> Iterator[View]:
    noun = feature_noun(tables)
    size, share = ("size", f"Number of {noun}s"), ("main_share", "Share of its main protein (0 to 1)")
    rows = tables["metaproteins"].rename(columns={"metaprotein": "id", "main_protein": "protein"})
    difference, evidence = ("difference", "Difference of the classes (SD)"), ("p_value", P_AXIS)
    kind, effects, interval, labels = kind_of(settings.get("outcome")), ["log2_fc", "difference"], "ci_low", {}
    if kind == "numeric":
        per_unit = f"per unit of {settings['outcome']['column']}"
        labels = {"log2_fc": f"log2 change {per_unit}", "difference": f"Change of score {per_unit}"}
        difference = "log2_fc", labels["log2_fc"]
    elif kind == "survival":
        effects, interval = ["hazard_ratio", "log_hazard_ratio"], "hazard_ratio_low"
        difference = "log_hazard_ratio", "Log hazard ratio per SD of the score"
    plots = [
        scatter("Volcano plot", difference, evidence, "The higher, the surer its link with the outcome."),
        scatter("Make-up", size, share, "Low ones are mixtures."),
    ]
    columns = ["protein", "gene", *effects, "q_value", "hit", "size", "usage", "converged"]
    more = [interval, "p_value", "proportional_p_value", "main_share", "r_hat", "effective_draws"]
    marked = rows.assign(hit=rows["q_value"] <= Q_LEVEL)
    yield View(
        "Metaproteins", "metaprotein", marked, columns, more, plots, "associated", effects[1], "id", labels=labels
    )

    rows = tables["memberships"].sort_values("variance_explained", ascending=False, kind="stable")
    marked = rows.assign(id=rows["feature"], hit=rows["follows_protein"].eq(False))
    fit = ("loading", "Loading"), ("variance_explained", "Share of variance explained (0 to 1)")
    plots = [scatter("Fit", *fit, f"The higher, the better a {noun} follows its metaprotein.")]
    columns = ["protein", "gene", "metaprotein", "probability", "loading", "variance_explained", "hit"]
    more = ["loading_low", "other_metaproteins"]
    name = f"{noun.capitalize()}s"
    yield View(name, "feature", marked, columns, more, plots, "leaving its protein", evidence_key="metaprotein")
    yield from prediction_views(tables, settings)


def prediction_views(tables: Tables, settings: Settings) -> Iterator[View]:
    numbers = tables["samples"].groupby("condition")["condition_number"].first().to_dict()
    for name, rows in tables["predictions"].groupby("dataset", sort=False):
        if _kind(rows) != "classes":
            yield _value_view(str(name), rows)
            continue
        ordered = rows.sort_values("probability", ascending=False, kind="stable")
        marked = ordered.assign(id=ordered["sample"], hit=ordered["probability"] > 0.5, rank=range(1, len(rows) + 1))
        axes = ("rank", "Sample, by rank"), ("probability", "Predicted probability (0 to 1)")
        plots = [
            scatter(
                "Predictions", *axes, "A point is a sample, coloured by the true outcome, which its model never saw."
            )
        ]
        columns = ["outcome", "probability", "probability_low", "probability_high", "hit"]
        view = View(f"Predictions for {name}", "sample", marked, columns, ["fold"], plots, "above one half", "", "")
        yield replace(view, outcomes=list(outcome_colours(rows["outcome"], numbers).items()))


def _value_view(name: str, rows: pd.DataFrame) -> View:
    survival, ordered = _kind(rows) == "survival", rows.sort_values("prediction", ascending=False, kind="stable")
    labels = {"observed": "Time", "prediction": "Risk (log hazard ratio)"} if survival else {}
    marked = ordered.assign(id=ordered["sample"], hit=ordered["prediction"] > ordered["prediction"].median())
    axes = [(key, labels.get(key, key.capitalize())) for key in ("prediction", "observed")]
    plots = [scatter("Predictions", axes[0], axes[1], "A point is a sample, whose outcome its model never saw.")]
    columns = ["observed", *["outcome"] * survival, "prediction", "prediction_low", "prediction_high", "hit"]
    view = View(f"Predictions for {name}", "sample", marked, columns, ["fold"], plots, "above the median", "", "")
    return replace(view, labels=labels, outcomes=list(outcome_colours(rows["outcome"], {}).items()) if survival else ())


def _lines(features: pd.DataFrame, tables: Tables) -> tuple[pd.Series, pd.Series]:
    members, names = tables["memberships"].drop_duplicates("feature").set_index("feature"), features["feature"]
    return names.map(members["metaprotein"]), names.map(members["follows_protein"]).eq(False)


def _sentence(view: View, settings: Settings, sheet: pd.DataFrame) -> list[Clause]:
    if "sample" in view.rows:
        predicted = [
            wording("a predicted probability of {probability:percent}"),
            wording("a predicted log hazard ratio of {prediction:digits}", {"risk_group": "*"}),
            wording("predicted to be {prediction:digits}"),
        ]
        return [predicted, [wording("its outcome was {outcome}"), wording("observed as {observed:digits}")]]
    if "feature" in view.rows:
        member = wording("in {metaprotein}, with a probability of {probability:percent}")
        return [[member], [wording("it does not follow its own protein", {"hit": True})]]
    kind, outcome = kind_of(settings.get("outcome")), settings.get("outcome") or {}
    effect = wording("{log2_fc:fold} in {name} than in the other samples", name=outcome.get("positive"))
    if kind == "numeric":
        effect = wording("{log2_fc:fold} per unit of {name}", name=outcome["column"])
    elif kind == "survival":
        effect = wording("the hazard is {hazard_ratio:digits} times as high for each standard deviation of its score")
    return [[effect] if kind != "classes" or "positive" in outcome else [], verdict(view)]


REPORT = ReportPart(
    "metaprotein.html",
    (*APPLIED, *FITTED, "memberships", "assay_agreement", "relabelling"),
    metaprotein_results,
    "Table",
    metaprotein_views,
    EvidencePlot(
        caption="Thin lines are members, dashed if they left their protein; the thick one is the score.",
        lines=_lines,
        sentence=_sentence,
    ),
    matrix="matrix of scores",
    finding=metaprotein_finding,
)
APPLIED_REPORT = ReportPart(
    "saved_model.html",
    APPLIED,
    applied_results,
    "Table",
    prediction_views,
    EvidencePlot(sentence=_sentence),
    finding=applied_finding,
)
