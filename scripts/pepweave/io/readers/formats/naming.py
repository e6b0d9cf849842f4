"""Names features and tidies proteins. It works on the distinct identifiers, not on every row."""

from collections.abc import Sequence

import pandas as pd

from pepweave.io.readers.accessions import is_decoy

# Any other part of a name is the role of one column: `id`, `charge`, `fragment`, `loss`, `fragment charge`, ...
ROLES_OF_PART = {"sequence": ("modified", "peptide", "modifications", "other label"), "site": ("residue", "position")}

_NOTHING = ("NA", "NaN", "nan", "#N/A", "null")
_FLANKS = r"^(?:\[[A-Z-]*\]|[A-Z-])\.(.+)\.(?:\[[A-Z-]*\]|[A-Z-])$"
_MODIFICATION = (
    r"^n\[[^\]]*\]|c\[[^\]]*\]$|\[(?:[^\[\]]|\[[^\]]*\])*\]|\((?:[^()]|\((?:[^()]|\([^)]*\))*\))*\)|\{[^}]*\}"
)
_ISOTOPE_LABEL = r"[^;]*\(Label:[^;]*(?:; *|$)"


def name_features(cells: pd.DataFrame, parts: Sequence[str], *, plain: bool, by_label: bool) -> pd.DataFrame:
    """`Export.features` from columns of text by role. `by_label`: each label has its own rows, to be paired."""
    blank = pd.Series("", index=cells.index, dtype="str")
    text = {role: cells[role] if plain else _emptied(cells[role]) for role in cells}
    if not plain:
        text["protein"] = tidy_groups(text["protein"])
    more = _peptides(text, blank, by_label=by_label) if {"peptide", "modified"} & text.keys() else {}
    if "position" in text:
        more["site"] = (text["residue"] + _whole(text["position"])).where(text["position"] != "", "")
        text["site"] = (text["protein"] + "_" + more["site"]).where(more["site"] != "", "")
    if "indexed site" in text:
        more["site"] = text["indexed site"].str.extract(r"_([A-Z]\d+)$", expand=False).fillna("")
    if "given site" in text and text["given site"].str.contains(r"[A-Za-z]-?\d").any():
        more["site"] = text["given site"]
    if "window" in text:
        more["window"] = text["window"]
    if "description" in text:
        more["description"] = text["description"]
        if "gene" not in text:
            text["gene"] = text["description"].str.extract(r"\bGN=(\S+)", expand=False).fillna("")
    if "charge" in text:
        text["charge"] = _whole(text["charge"]).where(text["charge"].str.fullmatch(r"\+?[1-9]\d*([.,]0*)?"), "")
        more["charge"] = pd.to_numeric(text["charge"].where(text["charge"] != "")).astype(float)
    if "fragment" in parts:
        _tidy_fragments(text, blank)
    feature = text[parts[0]]
    for part in parts[1:]:
        if part in text:
            joined = (feature + "/" + text[part]).where(text[part] != "", feature)
            feature = joined if plain else joined.where(feature != "", "")
    return pd.DataFrame(
        {"feature": feature, "protein": text.get("protein", feature), "gene": text.get("gene", blank), **more}
    )


def tidy_groups(groups: pd.Series) -> pd.Series:
    """Join a group's members by ";".

    A spectral library's "2/A/B" is a group too, and may list decoys beside real ones.
    """
    codes, distinct = pd.factorize(groups)
    tidy = pd.Series(distinct, dtype="str").str.replace(r"\s*;\s*", ";", regex=True).str.strip(";")
    counted = tidy[tidy.str.match(r"[1-9]\d{0,3}/")]
    counted = counted[counted.str.replace("/.*", "", regex=True).astype(int) == counted.str.count("/")]
    counted = counted[~counted.str.fullmatch(r"2/\d\d?/\d{2,4}")]  # a gene that became a date
    if len(counted):
        members = counted.str.split("/").str[1:].explode().astype("str")
        decoy = pd.Series(is_decoy(members), index=members.index)
        kept = members[~decoy.to_numpy() | decoy.groupby(level=0).transform("all").to_numpy()]
        tidy.update(kept.groupby(level=0).agg(";".join))
    return tidy.take(codes).set_axis(groups.index)


def bare_sequences(sequences: pd.Series) -> pd.Series:
    """The residues alone, in capitals."""
    if sequences.str.fullmatch("[A-Z]*").all():
        return sequences
    inner = sequences.str.replace(_FLANKS, r"\1", regex=True).str.replace(_MODIFICATION, "", regex=True)
    return inner.str.upper().str.replace(";.*|[^A-Z]", "", regex=True)


def _emptied(cells: pd.Series) -> pd.Series:
    """Empty the cells that say "NA", which R writes into an engine's empty cells."""
    return cells.mask(cells.isin(_NOTHING), "")


def _whole(numbers: pd.Series) -> pd.Series:
    return numbers.str.replace(r"^\+|[.,]0*$", "", regex=True)


def _peptides(text: dict[str, pd.Series], blank: pd.Series, *, by_label: bool) -> dict[str, pd.Series]:
    """The columns `peptide` and `modified`. Adds the part `sequence` to `text`."""
    peptide = bare_sequences(text["peptide"] if "peptide" in text else text["modified"])
    sequence = text.get("modified", blank).where(text.get("modified", blank) != "", peptide)
    if "other label" in text:  # a label's modified sequence is empty where that label was not found
        sequence = sequence.mask((text.get("modified", blank) == "") & (text["other label"] != ""), text["other label"])
    found = {"peptide": peptide} | ({"modified": sequence} if "modified" in text else {})
    if "modifications" in text:
        found["modified"] = text["modifications"]
        listed = text["modifications"].mask(text["modifications"] == "Unmodified", "")
        if by_label:
            listed = listed.str.replace(_ISOTOPE_LABEL, "", regex=True).str.strip("; ")
        sequence = (sequence + "|" + listed).where((listed != "") & (sequence != ""), sequence)
    text["sequence"] = sequence
    return found


def _tidy_fragments(text: dict[str, pd.Series], blank: pd.Series) -> None:
    """Tidy the parts of fragments' names.

    A precursor's isotopes are one ion, and a fragment that is not named has no charge.
    """
    fragment = text.get("fragment", blank).str.replace(r"^precursor( ?\[M[-+]\d+\])?$|^0$", "", regex=True)
    text["fragment"] = fragment
    text["loss"] = text.get("loss", blank).replace("noloss", "")
    text["fragment charge"] = _whole(text.get("fragment charge", blank)).where(fragment != "", "")
