"""What the report shows of any analysis that tests contrasts."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from pepweave.assessment.summary.hits import by_contrast, sides, slope_label, unit, with_result
from pepweave.assessment.summary.nouns import row_noun
from pepweave.output.report.explorer.views import (
    LEVEL,
    P_AXIS,
    View,
    name_columns,
    scatter,
    site_columns,
    with_one_sided,
)
from pepweave.output.report.power import power_sentences
from pepweave.output.report.tested import TOP_HITS, filled_columns, result_counts
from pepweave.typedefs import Settings, Tables


def differential_results(tables: Tables, settings: Settings) -> dict[str, Any]:
    contrasts = [_contrast(name, rows, settings) for name, rows in by_contrast(tables["differential"])]
    power = power_sentences(tables["power"], settings, row_noun(tables, settings)) if "power" in tables else {}
    return {"unit": row_noun(tables, settings), "contrasts": contrasts, "power": power}


def _contrast(name: str, rows: pd.DataFrame, settings: Settings) -> dict[str, Any]:
    results = with_result(rows)
    calls = rows.loc[rows["significant"], "log2_fc"]
    directed = results["log2_fc"].notna().any()
    top = results.head(TOP_HITS)
    return {
        "name": name,
        "sides": sides(settings, name),
        "slope": slope_label(settings, name),
        "sought": {"greater": "increases", "less": "decreases"}.get(settings.get("alternative", "")),
        **result_counts(rows, results),
        "up": int((calls > 0).sum()) if directed else None,
        "down": int((calls < 0).sum()) if directed else None,
        "top": top.to_dict("records"),
        "columns": filled_columns(top) - ({"p_adjusted"} if top["p_adjusted"].equals(top.get("q_value")) else set()),
    }


def _slope_labels(slope: str) -> dict[str, str]:
    parts = {"site_log2_fc": f"Site's own {slope}", "protein_log2_fc": f"Protein's {slope}"}
    return {"log2_fc": slope, "ci_low": "95% interval", **parts}


def differential_views(tables: Tables, settings: Settings) -> Iterator[View]:
    for name, rows in by_contrast(tables["differential"].merge(tables["means"], how="left", on="id")):
        slope = slope_label(settings, name)
        pair = None if slope else sides(settings, name)
        change = ("log2_fc", slope or "log2 fold change" + (f" ({pair[0]} / {pair[1]})" if pair else ""))
        plots = [
            scatter("Volcano plot", change, ("p_value", P_AXIS), "The farther out, the larger; the higher, the surer."),
            scatter("MA plot", LEVEL, change, "The crowd should lie level around 0 at every abundance."),
        ]
        if rows["log2_fc"].isna().all():
            plots = [scatter("Evidence", LEVEL, ("p_value", P_AXIS), "The higher, the surer.")]
        beside, behind = site_columns(rows)
        if "site_log2_fc" in beside:
            protein = ("protein_log2_fc", "Protein's log2 fold change")
            site = ("site_log2_fc", "Site's own log2 fold change")
            plots.append(scatter("Site against protein", protein, site, "Sites on the diagonal follow their protein."))
        columns = [*name_columns(settings), "log2_fc", "q_value", "hit", *beside, "p_value", "n_features"]
        more = ["ci_low", "p_adjusted", "only_in", "n_numerator", "n_denominator", "call_share"]
        more += [*behind, "evidence", "note"]
        yield View(
            name,
            unit(settings),
            with_one_sided(rows.assign(hit=rows["significant"]), pair, ("n_numerator", "n_denominator")),
            columns,
            more,
            plots,
            direction="log2_fc",
            labels=_slope_labels(slope) if slope else {},
            sides=pair,
        )
