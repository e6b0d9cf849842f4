"""A sample sheet with a row for each run, or for each reporter channel of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from pepweave.errors import quoted
from pepweave.io.readers.export import LABELS, RATIOS, Export
from pepweave.io.readers.formats.catalog import msstats
from pepweave.io.readers.run_names import short_names, stem
from pepweave.models.design.controls import control_levels
from pepweave.plan.starter.guessing import guess_conditions
from pepweave.plan.starter.subjects import guess_subjects, ties_samples

_HINTS = ["alias", "condition", "replicate", "plex", "fraction"]
# A BioReplicate names a subject, whereas other engines number the replicates of each condition.
_NAMING_SUBJECTS = {each.name for each in msstats.FORMATS}
_NO_SUBJECT = ("Norm", "Empty")  # MSstatsTMT's conditions for reference and unused channels


@dataclass(frozen=True)
class Draft:
    rows: pd.DataFrame
    advice: list[str]  # what the user has to check or fill in
    labels: list[str]  # of a metabolically labelled study
    subjects: Literal["stated", "guessed"] | None = None  # whence the column `subject`, if there is one


def draft_sheet(exports: Sequence[Export], files: Sequence[str], roles: Mapping[str, str] | None = None) -> Draft:
    """Draft a sample sheet from the exports. `files` are their paths as the config spells them.

    `roles` names the QC pools and blanks by their samples in a draft without it. They get no condition, and come last.
    """
    columns = pd.concat(each.columns.assign(file=file) for each, file in zip(exports, files, strict=True))
    columns = columns.reindex(columns=["file", "run", "channel", *_HINTS]).astype("str").fillna("")
    parts = {part for channel in columns["channel"] if channel in (*LABELS, *RATIOS) for part in channel.split("/")}
    labels = [label for label in LABELS if label in parts]
    advice = []
    if labels:
        alone = ~columns.duplicated(["file", "run"], keep=False) & columns["channel"].isin(LABELS)
        if alone.any() and not alone.all():
            advice.append(f"These runs have one label only and are left out: {quoted(columns['run'][alone])}.")
            columns = columns[~alone]
        columns = columns.drop_duplicates(["file", "run"]).assign(channel="")
    rows = columns.reset_index(drop=True)
    isobaric = (rows["channel"] != "").any()
    rows = numbered(_isobaric_samples(rows) if isobaric else _label_free_samples(rows))
    roles = roles or {}  # a draft may have named the samples by the export's conditions
    rows["role"] = [roles.get(name, roles.get(level, "")) for name, level in rows[["sample", "condition"]].to_numpy()]
    rows, controls = rows[rows["role"] == ""].copy(), rows[rows["role"] != ""].assign(condition="")
    advice.append(_fill_labels(rows, labels) if labels else fill_conditions(rows, guess=not isobaric))
    replicated = not labels and bool((rows["replicate"] != "").any())
    stated = replicated and all(each.format in _NAMING_SUBJECTS for each in exports) and _fill_subjects(rows)
    if stated:
        advice.append(
            "Samples with the same BioReplicate are taken to be one `subject`, and `design` allows for that. If the "
            "numbers only count the replicates of each condition, take `+ (1 | subject)` out of the config."
        )
    elif "subject" in rows:
        advice.append(
            "The names suggest that each `subject` gave several samples. If so, check that column, and switch on the "
            "`design` with `(1 | subject)` in the config."
        )
    if not labels:
        rows, told = control_first(rows)
        advice += told
    if len(controls):
        rows = pd.concat([rows, controls], ignore_index=True).fillna("")
    if rows["sample"].duplicated().any():
        advice.append("Rows that share a `sample` will be merged. Check their `fraction` and `technical_replicate`.")
    elif isobaric and rows["plex"].nunique() > 1:
        advice.append("Each run is taken as a plex. Give the fractions of one plex the same `plex` and `sample` names.")
    if isobaric:
        advice.append("Delete the rows of unused channels, and write `true` under `reference` for reference channels.")
        rows["reference"] = (rows["condition"] == "Norm").map({True: "true", False: "false"})
    optional = [name for name in ("file", "plex", "fraction", "technical_replicate") if rows[name].nunique() > 1]
    described = [*(labels or ["condition"]), *(["subject"] if "subject" in rows else []), *["role"] * bool(roles)]
    kept = ["sample", *described, "run", *(["channel", "reference"] if isobaric else []), *optional]
    return Draft(rows[kept], advice, labels, "stated" if stated else "guessed" if "subject" in rows else None)


def control_first(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The rows with those of the control on top, which makes it the baseline, and what to say of that."""
    controls = control_levels(rows["condition"])
    if not controls:
        return rows, []
    ordered = rows.sort_values("condition", key=lambda levels: levels != controls[0], kind="stable")
    told = f'"{controls[0]}" is named like a control, so it comes first in the sheet and is the baseline.'
    if others := controls[1:]:
        told += f" To compare with {quoted(others)} instead, write `contrasts` in the config."
    return ordered.reset_index(drop=True), [told]


def _run_names(rows: pd.DataFrame) -> pd.Series:
    """The shortest names that keep the runs apart."""
    runs = rows.groupby(["file", "run"], sort=False).ngroup()
    for names in (
        short_names(rows["run"]),
        rows["file"].map(stem),
        rows["file"].map(stem) + "_" + rows["run"],
    ):
        if names.str.casefold().nunique() == runs.nunique() and (names != "").all():
            return names
    return "run" + (runs + 1).astype("str")


def _label_free_samples(rows: pd.DataFrame) -> pd.DataFrame:
    subjects = rows["condition"] + "_" + rows["replicate"]
    if (rows[["condition", "replicate"]] != "").all(axis=None) and subjects.duplicated().any():
        return rows.assign(sample=subjects)
    aliases = rows["alias"]
    # The runs of one experiment are its fractions, unless they are from different files or have other conditions.
    own = rows.groupby("alias")[["file", "condition"]].nunique().le(1).all(axis=None)
    if (aliases != "").all() and own and (aliases.nunique() > 1 or len(rows) == 1):
        counted = (rows.groupby("alias").cumcount() + 1).astype("str")
        return rows.assign(
            sample=short_names(aliases), fraction=rows["fraction"].where(rows["fraction"] != "", counted)
        )
    return rows.assign(sample=_run_names(rows), fraction="")


def _isobaric_samples(rows: pd.DataFrame) -> pd.DataFrame:
    plex = rows["plex"].where(rows["plex"] != "", _run_names(rows))
    if (rows["alias"] != "").all() and rows["alias"].is_unique:
        return rows.assign(plex=plex, sample=rows["alias"])
    return rows.assign(plex=plex, sample=plex + "_" + rows["channel"] if plex.nunique() > 1 else rows["channel"])


def numbered(rows: pd.DataFrame) -> pd.DataFrame:
    repeats = rows.groupby(["sample", "fraction"]).cumcount() + 1
    return rows.assign(technical_replicate=repeats.astype("str"))


def _fill_labels(rows: pd.DataFrame, labels: list[str]) -> str:
    rows[labels] = ""
    return f"Write under {', '.join(f'`{label}`' for label in labels)} which condition each label carried."


def _fill_subjects(rows: pd.DataFrame) -> bool:
    """Take the export's replicates as subjects, if they tie samples together."""
    tested = rows.loc[~rows["condition"].isin(_NO_SUBJECT), ["sample", "condition", "replicate"]].drop_duplicates()
    known = len(tested) > 0 and tested["sample"].is_unique and (tested != "").all(axis=None)
    if not known or not ties_samples(tested["replicate"].tolist(), tested["condition"].tolist()):
        return False
    rows["subject"] = rows["replicate"]
    return True


def fill_conditions(rows: pd.DataFrame, *, guess: bool) -> str:
    by_sample = rows.groupby("sample")["condition"].nunique()
    own = (rows["condition"] != "").all() and rows["condition"].nunique() > 1 and (by_sample == 1).all()
    # An export may call each sample's own name its condition.
    named = own and rows["condition"].nunique() == len(by_sample)
    spelled = rows["condition" if named else "sample"]
    names = list(spelled.unique())
    subjects, guesses = guess_subjects(names) or (None, None)
    if subjects and (guess or named):
        rows["subject"] = spelled.map(dict(zip(names, subjects, strict=True)))
    guesses = (guesses or guess_conditions(names)) if (named if own else guess) else None
    if own and not guesses:
        return "The conditions are the export's own. Check them."
    if named:
        rows["sample"] = spelled
    rows["condition"] = spelled.map(dict(zip(names, guesses, strict=True))) if guesses else ""
    if guesses:
        return "The conditions are guesses from the samples' names. Check every row."
    return "The conditions could not be guessed from the samples' names. Fill in the column `condition`."
