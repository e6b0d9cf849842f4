"""Write a new study's config and sheet."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pepweave.assessment.qc.unmarked import guess_roles
from pepweave.errors import InputError, quoted
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import Export, ReadOptions
from pepweave.io.sheets.join import join_sheet
from pepweave.io.sheets.roles import BLANK, QC, is_control
from pepweave.io.sheets.sheet import read_sheet
from pepweave.io.storage.files import write_text, write_tsv
from pepweave.matrix import Matrix
from pepweave.paths import DEFAULT_CONFIG, RESOURCES
from pepweave.plan.config.conform import conform, in_lower_case
from pepweave.plan.config.schema import schema
from pepweave.plan.config.source import Source
from pepweave.plan.starter.panels import draft_panel_sheet, suggest_for_panels
from pepweave.plan.starter.sheet import Draft, draft_sheet
from pepweave.plan.starter.suggestion import Suggestion, suggest_analysis
from pepweave.preprocessing.controls.joining import drop_controls
from pepweave.typedefs import Settings

SHEET = "config/samples.tsv"
_COMMAND_LINE = Source("the command line")


def start_project(paths: Sequence[str], folder: Path, options: Settings) -> list[str]:
    """Write a config and a sample sheet for the exports, and return what to tell the user.

    `options` are a dataset's keys.
    """
    if folder.is_file():
        raise InputError("this is a file. Name the study's folder last, after the exports.", file=folder)
    if len({Path(path).resolve() for path in paths}) < len(paths):
        raise InputError("an export is named twice. Name it once.")
    options = in_lower_case(options, (), _COMMAND_LINE)
    if options.keys() & {"path", "samples"}:
        raise InputError("`init` sets `path` and `samples` itself. Change them in the config that it writes.")
    for name in (DEFAULT_CONFIG, SHEET):
        if (folder / name).exists():
            raise InputError("this exists already, and is left as it is. Name another folder.", file=folder / name)
    given = {"path": list(paths), "samples": SHEET, **options}
    settings = conform(given, schema("dataset"), (), _COMMAND_LINE)
    read_options = ReadOptions(**{key: value for key, value in settings.items() if key not in ("path", "samples")})
    exports = [read_export(path, read_options) for path in paths]
    files = [_as_seen_from(folder, Path(path)) for path in paths]
    panels = [export.panel for export in exports if export.panel]
    are_panels = len(panels) == len(exports)
    draft = draft_panel_sheet(exports, panels, files) if are_panels else draft_sheet(exports, files)
    chosen = {key: settings[key] for key in options}
    chosen |= {
        key: _as_seen_from(folder, Path(chosen[key])) for key in ("proteins", "fasta", "annotation") if chosen.get(key)
    }
    write_tsv(draft.rows, folder / SHEET)
    if not draft.labels and not are_panels:
        draft = _with_roles(draft, exports, files, folder / SHEET)
        write_tsv(draft.rows, folder / SHEET)
    suggestion = Suggestion() if draft.labels else _suggestion(exports, files, folder / SHEET)
    suggestion = suggest_for_panels(exports, panels, suggestion) if are_panels else suggestion
    write_text(
        _config(files, {"format": exports[0].format} if len(exports) == 1 else {}, chosen, draft, suggestion),
        folder / DEFAULT_CONFIG,
    )

    told = []
    for export in exports:
        told.append(f"{export.path}: {export.format}, {len(export.features):,} features.")
        told += [f"  {message.text}" for message in export.messages]
        told += [
            f"  Left out or merged: {each.removed:,} rows ({each.reason})." for each in export.removals if each.removed
        ]
    told.append(f"Wrote {folder / DEFAULT_CONFIG}, and {folder / SHEET} with {draft.rows['sample'].nunique()} samples.")
    study = draft.rows[~is_control(draft.rows)]
    if "condition" in study and (study["condition"] != "").all():
        told.append(f"Conditions: {quoted(study['condition'].unique())}.")
    return [*told, *draft.advice, *suggestion.advice, f"Then, in {folder}: pepweave run"]


def _as_a_run_sees_it(exports: Sequence[Export], files: Sequence[str], sheet: Path) -> Matrix:
    """The study's samples. `files` are the exports' paths as the sheet spells them."""
    spelled = [replace(export, path=file) for export, file in zip(exports, files, strict=True)]
    return drop_controls(join_sheet(spelled, read_sheet(sheet, files)))


def _with_roles(draft: Draft, exports: Sequence[Export], files: Sequence[str], sheet: Path) -> Draft:
    try:
        matrix = _as_a_run_sees_it(exports, files, sheet)
    except InputError:
        return draft
    guessed, doubtful = guess_roles(matrix, matrix.samples["condition"])
    told = [
        f"{quoted(names)} look like {title} by name and by their values, so their `role` is `{role}`, which keeps "
        "them out of every test. If one is a real sample, write `sample` there and give it its condition."
        for role, title in ((QC, "QC pools"), (BLANK, "blanks"))
        if (names := [name for name, own in guessed.items() if own == role])
    ]
    if doubtful:
        told.append(
            f"{quoted(doubtful)} are named like QC pools or blanks, but may be real and are left as samples. To keep "
            "them out of the tests, write `qc` or `blank` in a column `role`."
        )
    draft = draft_sheet(exports, files, guessed) if guessed else draft
    return replace(draft, advice=[*draft.advice, *told])


def _suggestion(exports: Sequence[Export], files: Sequence[str], sheet: Path) -> Suggestion:
    try:
        return suggest_analysis(_as_a_run_sees_it(exports, files, sheet))
    except InputError:  # a draft may need the user's hand first, and the run will say where
        return Suggestion(advice=["No type of analysis is suggested, since the samples cannot be compared yet."])


def _as_seen_from(folder: Path, path: Path) -> str:
    """An export's path for the config: relative if it is inside the study's folder, so that the folder can be moved."""
    folder, path = folder.resolve(), path.parent.resolve() / path.name
    return str(path.relative_to(folder) if path.is_relative_to(folder) else path)


def _config(
    files: list[str], recognised: dict[str, Any], chosen: dict[str, Any], draft: Draft, suggestion: Suggestion
) -> str:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    loader = FileSystemLoader(RESOURCES / "starter")
    environment = Environment(loader=loader, undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True)
    # JSON is YAML, and it keeps a name with quotes or line breaks a name.
    environment.filters["value"] = lambda value: json.dumps(value, ensure_ascii=False)
    keys = {"path": files if len(files) > 1 else files[0], "samples": SHEET, **recognised, **chosen}
    return environment.get_template("config.yaml.j2").render(
        dataset=keys,
        advice=[" ".join(line.split()) for line in (*draft.advice, *suggestion.advice)],
        written=suggestion.written,
        offered=suggestion.offered,
        labelled=bool(draft.labels),
        subjects=draft.subjects,
        isobaric="channel" in draft.rows,
    )
