"""The sheet and the settings for exports that describe their own samples: Olink, SomaScan and GCT."""

from collections.abc import Sequence

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import Export, Panel
from pepweave.plan.starter import annotations as described
from pepweave.plan.starter.sheet import Draft, control_first, fill_conditions, numbered
from pepweave.plan.starter.subjects import ties_samples
from pepweave.plan.starter.suggestion import Suggestion

_WELL = r"[A-H](?:0?[1-9]|1[0-2])"


def draft_panel_sheet(exports: Sequence[Export], panels: Sequence[Panel], files: Sequence[str]) -> Draft:
    rows, annotations = _wells(exports, panels, files)
    advice = []
    if (aside := rows["set_aside"] != "").all():
        raise InputError(f"the export has no sample of a study, only {quoted(rows['set_aside'].unique())}.")
    for why, count in rows["set_aside"][aside].value_counts(sort=False).items():
        advice.append(f"Left out of the sheet as {why}: {count}. To use one, add a row with its name.")
    rows, annotations = (each[~aside].reset_index(drop=True) for each in (rows, annotations))
    annotations = annotations.loc[:, (annotations != "").any()]

    advice.append(_fill_conditions(rows, annotations))
    subjects = _fill_subjects(rows, annotations, advice)
    if plates := described.plate_columns(annotations):
        advice.append(f"The samples lay on several plates. To allow for that, add `{plates[0]}` to the `design`.")
    rows, told = control_first(pd.concat([numbered(rows), annotations], axis=1))
    if rows["fraction"].nunique() > 1:
        told.append("The files hold different proteins, so each is a `fraction` of its samples. Check their names.")
    if rows["technical_replicate"].nunique() > 1:
        told.append("Rows that share a `sample` are averaged as technical replicates. Rename any that are not.")
    optional = [name for name in ("file", "fraction", "technical_replicate") if rows[name].nunique() > 1]
    kept = ["sample", "condition", *(["subject"] if "subject" in rows else []), "run", *optional, *annotations.columns]
    return Draft(rows[kept], [*advice, *told], [], "stated" if subjects else "guessed" if "subject" in rows else None)


def suggest_for_panels(exports: Sequence[Export], panels: Sequence[Panel], seen: Suggestion) -> Suggestion:
    """Add what the files state to what their values suggest."""
    if all(panel.normalized for panel in panels):  # and a panel of plasma proteins is no pull-down
        told = f"The config has `normalization: none`, since {panels[0].normalized}."
        if len(panels) > 1:
            told += " Files that were measured apart must be bridged first, or have their batch in the `design`."
        seen = Suggestion({"normalization": "none"}, advice=[told])
    features = pd.concat(each.features[["feature", "protein"]] for each in exports).drop_duplicates("feature")
    if not features["protein"].duplicated().any():
        return seen
    told = "Some proteins have several rows, so the config has `level: feature`, which tests each row on its own."
    return Suggestion({**seen.written, "level": "feature"}, seen.offered, [*seen.advice, told])


def _wells(
    exports: Sequence[Export], panels: Sequence[Panel], files: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each column of the exports, and its annotations."""
    rows, annotations = [], []
    features = [set(each.features["feature"]) for each in exports]
    for export, panel, file, own in zip(exports, panels, files, features, strict=True):
        fraction = str(1 + next(at for at, other in enumerate(features) if not own.isdisjoint(other)))
        rows.append(export.columns.assign(sample=panel.names, set_aside=panel.set_aside, file=file, fraction=fraction))
        annotations.append(panel.annotations.set_axis(described.column_names(panel.annotations.columns), axis=1))
    joined = pd.concat(annotations, ignore_index=True).fillna("").astype("str")
    return pd.concat(rows, ignore_index=True), joined.set_axis(described.column_names(joined.columns), axis=1)


def _fill_conditions(rows: pd.DataFrame, annotations: pd.DataFrame) -> str:
    chosen = described.condition_column(annotations)
    if chosen is None:
        rows["condition"] = ""
        told = fill_conditions(rows, guess=not rows["sample"].str.fullmatch(_WELL).all())
    else:
        rows["condition"] = described.known(annotations[chosen])
        told = f"The conditions are a copy of the export's `{chosen}`. Check that this is what you want to compare."
        if empty := (rows["condition"] == "").sum():
            told += f" It is empty in {empty} of the rows: fill those in, or delete them."
    if others := [name for name in described.groupings(annotations) if name != chosen]:
        told += f" Other columns that group the samples, for `condition` or the `design`: {quoted(others)}."
    return told


def _fill_subjects(rows: pd.DataFrame, annotations: pd.DataFrame, advice: list[str]) -> bool:
    """Whether the export states subjects that tie samples together. A name in two groups is a subject's."""
    names, column = rows["sample"].copy(), described.subject_column(annotations)
    for name in [*described.groupings(annotations), *filter(None, [column])]:
        differs = annotations[name].groupby(rows["sample"]).transform("nunique") > 1
        rows["sample"] = rows["sample"].mask(differs, rows["sample"] + "_" + annotations[name])
    if renamed := list(names[names != rows["sample"]].unique()):
        advice.append(f"Samples of one name that the export describes differently are named apart: {quoted(renamed)}.")
    subjects = annotations[column] if column else names
    samples = rows.assign(subject=subjects).drop_duplicates("sample")
    if not ties_samples(samples["subject"].tolist(), samples["condition"].tolist()):
        if "subject" in rows:
            advice.append("The names suggest that each `subject` gave several samples. If so, switch on the `design`.")
        return False
    rows["subject"] = subjects
    advice.append(
        f"Samples with the same {f'`{column}`' if column else 'name in the export'} are taken to be one `subject`, and "
        "`design` allows for that. If they are not, take `+ (1 | subject)` out of the config."
    )
    return True
