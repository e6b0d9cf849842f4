"""Works out, from a table's cells, how it could be read as one of the user's own tables."""

import json
import re
from collections import Counter
from collections.abc import Iterable

import pandas as pd
import pyarrow as pa

from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats.impostors import named_like_a_description
from pepweave.io.tables import Table, header_key
from pepweave.io.tables.numbers import evidence

# Of each role's patterns, the earlier is the better sign.
_PROTEIN = (r"accession|\bacc\b|uniprot", r"^(protein|prot)s?( ?(id|group)s?)?$", "prot(?!eotypic)", "gene")
_PEPTIDE = ("proforma|peptidoform|mod.*(seq|pep)", "precursor|peptide|seq", "^(feature|ion|site)")
_RUN = (r"^(raw ?)?file|^(run|sample|replicate|experiment)( ?(name|id))?$|file ?name$",)
_QUANTITY = ("intensit|abundance|area|quant", "value|signal")
_CHARGE = ("charge|^z$",)
_MOST_ROWS = 500_000


def plain_table_advice(table: Table, options: ReadOptions) -> str:
    """The sentences that end a refusal: a few of the columns, and the settings that would read the table."""
    listed = f"Its columns are {quoted((name[:70] for name in table.columns if name), most=6)}."
    try:
        advice = _advice(table)
    except InputError as error:  # no setting of `columns` gets past a fault in the rows
        return f"{listed} Its rows cannot be read either{f' ({error.place})' if error.place else ''}: {error.problem}"
    unset = " Remove `format`." if advice and options.format not in ("auto", "matrix") else ""
    return f"{listed} {advice}{unset}".strip()


def _advice(table: Table) -> str:
    top, times = table.sample(), Counter(table.columns)
    cells = {name: [row[at] for row in top] for at, name in enumerate(table.columns) if name and times[name] == 1}
    filled = [name for name, column in cells.items() if any(column)]
    text = [name for name in filled if evidence(pa.array(cells[name], pa.string())).text is not None]
    numbers = [name for name in filled if name not in text and not named_like_a_description(name)]
    protein = _best(_PROTEIN, text) or next(iter(text), None) or _best((*_PROTEIN, r"\bid\b"), numbers)
    charge = _best(_CHARGE, numbers)
    numbers = [name for name in numbers if name not in (protein, charge)]
    if not numbers:
        return "None of them holds quantities." if top else ""
    if protein is None:
        return "None of them names the rows. Give the column of proteins a header, such as `Accession`."
    peptide = _best(_PEPTIDE, (name for name in text if name != protein))
    run = _best(_RUN, (name for name in filled if name not in (protein, peptide)))
    quantities = [name for name in numbers if name != run and _best(_QUANTITY, [name])]
    rows = _rows(table, [name for name in (protein, peptide, charge, run) if name] + text[:8])
    if run and (len(quantities) == 1 or len(set(numbers) - {run}) == 1):
        quantity = (quantities or [name for name in numbers if name != run])[0]
        return _as_long(rows, {"feature": peptide, "protein": protein, "sample": run, "intensity": quantity})
    return _as_matrix(rows, protein, [name for name in (peptide, charge) if name and peptide])


def _as_matrix(rows: pd.DataFrame, protein: str, feature: list[str]) -> str:
    if rows.duplicated([protein, *feature]).any():
        others = (name for name in rows if name != protein and name not in feature and (rows[name] != "").all())
        telling = next((name for name in others if not rows.duplicated([protein, *feature, name]).any()), None)
        feature = [*(feature or [protein]), telling] if telling else feature
    parts = [f"feature: {json.dumps(feature, ensure_ascii=False)}"] if feature else []
    setting = ", ".join([*parts, f"protein: {json.dumps(protein, ensure_ascii=False)}"])
    return (
        f"If it has a column for each sample, set `columns: {{{setting}}}`{_repeats(rows, [protein, *feature])} in "
        "the dataset's config (for `init`: `--set 'columns={...}'`)."
    )


def _as_long(rows: pd.DataFrame, roles: dict[str, str | None]) -> str:
    steps = [f'rename "{name}" to `{role}`' for role, name in roles.items() if name and header_key(name) != role]
    if roles["feature"] is None:
        steps.append("copy `protein` to a column `feature`")
    repeats = _repeats(rows, [name for role, name in roles.items() if name and role != "intensity"])
    also = f",{repeats.replace('and', 'and set', 1)}" if repeats else ""
    return f"It seems to have a row for each sample. To read it as a `long` table, {', '.join(steps)}{also}."


def _repeats(rows: pd.DataFrame, keys: list[str]) -> str:
    return " and `repeats: sum`" if rows.duplicated(list(dict.fromkeys(keys))).any() else ""


def _best(patterns: Iterable[str], names: Iterable[str]) -> str | None:
    names = list(names)
    return next((name for pattern in patterns for name in names if re.search(pattern, header_key(name))), None)


def _rows(table: Table, names: Iterable[str]) -> pd.DataFrame:
    positions = {name: table.columns.index(name) for name in names}
    parts, count = [], 0
    for batch in table.batches(text=positions.values()):
        parts.append(pd.DataFrame({name: batch.text[at].to_pandas() for name, at in positions.items()}))
        if (count := count + batch.size) >= _MOST_ROWS:
            break
    return pd.concat(parts, ignore_index=True)
