"""What the report shows of a metaprotein analysis, or of a saved model that was applied."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

APPLIED = ("predictions", "performance", "alignment")
FITTED = ("metaproteins", "dominant", "motifs", "rollups", "assay_peptides")
Q_LEVEL = 0.05  # at which a metaprotein counts as associated with the outcome
_MOST_ROWS = 20


def applied_results(tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> dict[str, Any]:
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
    return {"cohorts": cohorts, "performance": performance.to_dict("records")}


def metaprotein_results(tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> dict[str, Any]:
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
    }
