"""What the report shows of a time course."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from pepweave.analyses.timecourse.evidence import course_sentence, packed_changes
from pepweave.analyses.timecourse.finding import timecourse_finding
from pepweave.assessment.summary.hits import unit
from pepweave.assessment.summary.nouns import row_noun
from pepweave.output.figures.colours import condition_colour
from pepweave.output.report.explorer.columns import cells
from pepweave.output.report.explorer.views import LEVEL, P_AXIS, Shape, View, name_columns, scatter, site_columns
from pepweave.output.report.part import EvidencePlot, ReportPart
from pepweave.output.report.tested import TOP_HITS, filled_columns, result_counts
from pepweave.typedefs import Settings, Tables

_MOST_DISCORDANT = 30


def timecourse_results(tables: Tables, settings: Settings) -> dict[str, Any]:
    shapes, discordant = tables["shapes"], tables["discordant"]
    tests = tables["timecourse"].groupby("test", sort=False)
    return {
        "unit": row_noun(tables, settings),
        "tests": [_test(str(name), rows, shapes, settings) for name, rows in tests],
        "discordant": discordant.sort_values("correlation", kind="stable").head(_MOST_DISCORDANT).to_dict("records"),
        "discordant_count": len(discordant.drop_duplicates(["protein", "feature"])),
        "discordant_cut": len(discordant) > _MOST_DISCORDANT,
        "discordant_columns": filled_columns(discordant),
    }


def _test(name: str, rows: pd.DataFrame, shapes: pd.DataFrame, settings: Settings) -> dict[str, Any]:
    """What the report shows of one test.

    `rows` are ranked. Where there are groups, a hit has several shapes, which only `shapes.tsv` lists.
    """
    results = rows.assign(significant=rows["significant"].eq(True)).dropna(subset="p_value")
    top = results.head(TOP_HITS)
    if len(shapes) and shapes["group"].eq("").all():
        described = shapes[["id", "protein", "shape", "peak_time", "amplitude"]]
        top = top.merge(described, how="left", on=["id", "protein"])
    return {
        "name": name,
        "groups": (settings.get("comparisons") or {}).get(name),
        **result_counts(rows, results),
        "top": top.to_dict("records"),
        "columns": filled_columns(top),
    }


def timecourse_views(tables: Tables, settings: Settings) -> Iterator[View]:
    shapes = tables["shapes"].sort_values("amplitude", key=abs).drop_duplicates(["id", "protein"], keep="last")
    described = shapes[["id", "protein", "group", "shape", "peak_time", "amplitude"]]
    table = tables["timecourse"].merge(described, how="left", on=["id", "protein"])
    evidence, peak = ("p_value", P_AXIS), ("peak_time", time_label("Peak at", settings))
    plots = [
        scatter("Evidence", LEVEL, evidence, "The higher, the surer."),
        scatter(
            "Peaks", peak, ("amplitude", "log2 fold change at the peak"), "When and how far each hit departs most."
        ),
    ]
    beside, behind = site_columns(table)
    columns = [
        *name_columns(settings),
        "amplitude",
        "peak_time",
        "q_value",
        "shape",
        "hit",
        "group",
        *beside,
        "p_value",
    ]
    common: dict[str, Any] = {"labels": dict([peak]), "shapes": _median_shapes(tables)}
    for name, rows in table.merge(tables["means"], how="left", on="id").groupby("test", sort=False):
        more = ["statistic", "p_adjusted", "n_features", "n_observed", *behind, "note"]
        marked = rows.assign(hit=rows["significant"].eq(True))
        direction = "amplitude" * (name == "time")  # between groups, one group's peak is not the difference
        yield View(str(name), unit(settings), marked, columns, more, plots, direction=direction, **common)


def _median_shapes(tables: Tables) -> list[Shape]:
    if "patterns" not in tables:
        return []
    series = ["id", "protein", "group"]
    members = tables["patterns"].merge(tables["shapes"][[*series, "shape"]].dropna(subset="shape"), on=series)
    medians = members.groupby(["shape", "time"])["value"].median().unstack().round(3)
    return [{"shape": int(shape), "values": cells(medians.loc[shape])} for shape in medians.index]


def time_label(words: str, settings: Settings) -> str:
    return f"{words} ({settings['time_unit']})" if settings.get("time_unit") else words


def _patterns(tables: Tables, views: Sequence[View], settings: Settings) -> dict[str, Any]:
    patterns = tables["patterns"]
    hits = pd.concat(view.rows.loc[view.rows["hit"], "id"].head(5000) for view in views)
    own = patterns[patterns["id"].isin(hits)].round({"value": 3})
    label = time_label("Time", settings)
    # Of all rows, so that a group's colour is the same for each.
    groups = sorted({*patterns["group"], *tables["time_changes"]["group"]})
    shared = {"label": label, "groups": groups, "colours": [condition_colour(at + 1) for at in range(len(groups))]}
    return (
        {key: cells(own[key]) for key in ("id", "group", "time", "value")}
        | shared
        | {"changes": packed_changes(tables["time_changes"], views)}
    )


def _lines(features: pd.DataFrame, tables: Tables) -> tuple[pd.Series, pd.Series]:
    return features["protein"], features["feature"].isin(tables["discordant"]["feature"])


REPORT = ReportPart(
    "timecourse.html",
    ("timecourse", "shapes", "discordant", "patterns", "time_changes"),
    timecourse_results,
    "Test",
    timecourse_views,
    EvidencePlot(
        caption="Grey lines are {nouns}, and dashed ones leave the pattern.", lines=_lines, sentence=course_sentence
    ),
    finding=timecourse_finding,
    curves=_patterns,
)
