"""Tables of enzymes and the sites that they modify, as SIGNOR, PhosphoSitePlus and OmniPath export them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.io.tables import NoHeader, header_key, open_table
from pepweave.matrix import Message

KINASE, PHOSPHATASE = "kinase", "phosphatase"

Columns = Mapping[str, Sequence[str]]  # by role, the names of a column; the first that the table has is read
_PLAIN: Columns = {
    "enzyme": ("enzyme_genesymbol", "enzyme_gene", "kinase_gene", "kinase", "enzyme"),
    "protein": ("protein", "substrate", "accession"),
    "gene": ("substrate_genesymbol", "substrate_gene", "gene"),
    "site": ("site", "residue_offset", "position", "residue"),
    "residue": ("residue_type", "residue"),
    "window": ("window", "sequence_window"),
    "mechanism": ("mechanism", "modification"),
    "organism": ("organism", "ncbi_tax_id"),
}
# SIGNOR's TAX_ID is that of the experiment, and not of the protein.
_SIGNOR: Columns = {
    "enzyme": ("ENTITYA",),
    "protein": ("IDB",),
    "gene": ("ENTITYB",),
    "site": ("RESIDUE",),
    "window": ("SEQUENCE",),
    "mechanism": ("MECHANISM",),
    "direct": ("DIRECT",),
}
_PHOSPHOSITEPLUS: Columns = {
    "enzyme": ("GENE", "KINASE"),
    "other name": ("KINASE",),
    "protein": ("SUB_ACC_ID",),
    "gene": ("SUB_GENE",),
    "site": ("SUB_MOD_RSD",),
    "window": ("SITE_+/-7_AA", "SITE_...7_AA"),
    "organism": ("SUB_ORGANISM",),
}
_LAYOUTS = (_SIGNOR, _PHOSPHOSITEPLUS, _PLAIN)
_ROLES = ("enzyme", "other name", "protein", "gene", "site", "residue", "window", "mechanism", "organism", "direct")
_KINDS = {"phosphorylation": KINASE, KINASE: KINASE, "dephosphorylation": PHOSPHATASE, PHOSPHATASE: PHOSPHATASE}
_LETTERS = {"SER": "S", "THR": "T", "TYR": "Y", "HIS": "H", "LYS": "K", "ARG": "R", "CYS": "C", "ASP": "D", "GLU": "E"}
_SITE = rf"^P?({'|'.join(_LETTERS)}|[A-Z])?[- ]?([1-9]\d{{0,4}})(?:[.,]0+|-P)?$"
_THOUSANDS = r"^(\d\d?)[.,'\s](?!000)(\d{3})$"  # as a spreadsheet may save a position
_NO_HEADER = (
    "this is not a table of enzymes and their sites. Give SIGNOR's table with its header line, PhosphoSitePlus's "
    "Kinase_Substrate_Dataset, OmniPath's enzsub, or a table with columns `kinase`, `protein` or `gene`, and `site`."
)


@dataclass(frozen=True)
class EnzymeSites:
    # `enzyme`, `kind`, `protein`, `gene`, `residue`, `window` and `organism` as text, "" if not told; and `position`.
    table: pd.DataFrame
    messages: tuple[Message, ...]


def read_enzyme_sites(path: str | Path) -> EnzymeSites:
    """The sites that each kinase phosphorylates, and that each phosphatase dephosphorylates."""
    cells = _cells(path)
    kind = cells["mechanism"].str.lower().map(_KINDS)
    if unstated := (cells["mechanism"] == "").all():
        kind = kind.fillna(KINASE)
    sites = cells.assign(kind=kind, enzyme=_one_spelling(cells), site=cells["site"].str.upper().str.split(r"\s*;\s*"))
    sites = sites.explode("site").reset_index(drop=True)
    parts = sites["site"].astype("str").str.replace(_THOUSANDS, r"\1\2", regex=True).str.extract(_SITE)
    residue = parts[0].fillna(sites["residue"].str.upper().str.extract(r"^([A-Z]+)$", expand=False)).fillna("")
    sites = sites.assign(residue=residue.replace(_LETTERS), position=pd.to_numeric(parts[1]))
    unnamed = (sites["enzyme"] == "") | (sites["protein"] + sites["gene"] == "")
    reasons = {
        "of another mechanism than phosphorylation or dephosphorylation": sites["kind"].isna(),
        "marked as indirect": sites["direct"].str.lower().isin(["no", "f", "false"]),
        "without an enzyme, a protein or a position": unnamed | sites["position"].isna(),
    }
    left_out = {}
    for reason, unusable in reasons.items():
        dropped = unusable[sites.index]
        left_out[reason], sites = int(dropped.sum()), sites[~dropped]
    sites, left_out["against their enzyme's usual direction"] = _of_usual_kind(sites)
    counts = "; ".join(f"{count:,} {reason}" for reason, count in left_out.items() if count)
    if sites.empty:
        example = f" Its sites are spelled as {quoted(cells['site'].unique()[:3])}." * bool(len(cells))
        problem = f"no row gives an enzyme and a site that it phosphorylates ({counts or 'it has no rows'}).{example}"
        raise InputError(f"{problem} Give rows such as `AKT1`, `P49841`, `S9`.", file=path)
    texts = [f"Rows of the kinase table that were left out: {counts}."] * bool(counts)
    texts += ["The kinase table names no mechanism, so every enzyme is taken as a kinase."] * bool(unstated)
    table = sites[["enzyme", "kind", "protein", "gene", "residue", "position", "window", "organism"]]
    table = table.astype({"position": "int64"}).drop_duplicates().reset_index(drop=True)
    return EnzymeSites(table, tuple(Message("info", text) for text in texts))


def _layout(header: Sequence[str]) -> Columns | None:
    keys = set(map(header_key, header))
    for layout in _LAYOUTS:
        roles = {role for role, names in layout.items() if keys & set(map(header_key, names))}
        if {"enzyme", "site"} <= roles and roles & {"protein", "gene"}:
            return layout
    return None


def _cells(path: str | Path) -> pd.DataFrame:
    try:
        table = open_table(path, is_header=lambda header: _layout(header) is not None)
    except NoHeader:
        raise InputError(_NO_HEADER, file=path) from None
    layout = _layout(table.columns) or _PLAIN
    columns = {role: at for role, names in layout.items() if (at := table.find(*names)) is not None}
    text = table.read(text=columns.values()).text
    cells = pd.DataFrame({role: pd.Series(text[at], dtype="str") for role, at in columns.items()})
    return cells.reindex(columns=_ROLES, fill_value="").astype("str").fillna("").replace(["NA", "NaN", "#N/A"], "")


def _one_spelling(cells: pd.DataFrame) -> pd.Series:
    """Mouse Akt1 and human AKT1 are one enzyme, which goes by its most frequent spelling."""
    names = cells["enzyme"].where(cells["enzyme"] != "", cells["other name"])
    spelled = {name.upper(): name for name in names.value_counts().sort_index().sort_values(kind="stable").index}
    return names.str.upper().map(spelled).astype("str")


def _of_usual_kind(sites: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """Collections list some enzymes both ways. Each keeps the rows of the way that it is most often listed."""
    share = (sites["kind"] == KINASE).groupby(sites["enzyme"]).transform("mean")
    usual = (sites["kind"] == KINASE) == (share > 0.5)
    return sites[usual], int((~usual).sum())
