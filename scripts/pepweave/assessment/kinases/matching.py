"""Finding the sites of an enzyme table among the measured ones."""

from dataclasses import dataclass

import pandas as pd

from pepweave.assessment.kinases.windows import FLANK, differences, with_windows
from pepweave.errors import InputError, quoted
from pepweave.io.readers.fasta import Sequences
from pepweave.matrix import Message
from pepweave.sites import site_places

BY_ACCESSION, BY_WINDOW, BY_GENE = "accession and position", "sequence window", "gene and position"
_CORE = slice(FLANK - 5, FLANK + 6)  # some tables give no more
_MOST_DIFFERENCES = 5  # between the windows of one site in related species; unrelated ones differ in about 13
_FEW_SITES, _FEW_SHARE = 20, 0.01
_MANY_CONFLICTS = 0.2
_REMEDY = (
    "Check that the table is of your organism and names proteins as your data do. Where numbering differs, give the "
    "dataset its `fasta` and use a table with sequence windows."
)


@dataclass(frozen=True)
class Matches:
    # A row for each feature and site on it: `row`, `site` (a number from 0), `owner` (a number for its protein with
    # all isoforms), `protein`, `gene`, `residue` and `position`.
    places: pd.DataFrame
    pairs: pd.DataFrame  # `enzyme`, `kind`, `site` and `matched_by`
    messages: tuple[Message, ...] = ()


def match_sites(features: pd.DataFrame, known: pd.DataFrame, sequences: Sequences | None = None) -> Matches:
    """Match `known`, the table of `read_enzyme_sites`, to the features. Each of its rows takes the surest match."""
    places = _places(features, sequences)
    ours = _named(places.sort_values("window", ascending=False, kind="stable").drop_duplicates("site"))
    theirs = _named(with_windows(known, sequences).assign(entry=range(len(known))))
    found = _candidates(ours, theirs)
    organism = _organism(found[found["agrees"]])
    found = found[found["organism"] == organism]
    agreeing = found[found["agrees"]]
    pairs = agreeing[agreeing["way"] == agreeing.groupby("entry")["way"].transform("min")].sort_values("way")
    pairs = pairs.drop_duplicates(["enzyme", "site"])
    conflicts = found.loc[~found["site"].isin(pairs["site"]) & (found["matched_by"] != BY_WINDOW), "site"].nunique()
    messages = _account(pairs, places, known, conflicts)
    if known["organism"].nunique() > 1 and len(pairs):
        text = f'The kinase table has several organisms. Its sites of "{organism}" were used, which fit the data best.'
        messages.append(Message("info", text))
    return Matches(places, pairs[["enzyme", "kind", "site", "matched_by"]].reset_index(drop=True), tuple(messages))


def _places(features: pd.DataFrame, sequences: Sequences | None) -> pd.DataFrame:
    places = site_places(features)
    if places.empty:
        raise InputError(
            f"`kinases` needs a table of sites, and these features are named {quoted(features['feature'][:3])}. Give "
            "an engine's site table, set the dataset's `sites`, or name the features as in P31749_S473."
        )
    told = features.reindex(columns=["gene", "window"]).astype("str").fillna("").iloc[places["row"]]
    alone = ~places["row"].duplicated(keep=False)  # a window stands for one site
    places = places.assign(gene=told["gene"].to_numpy(), window=told["window"].where(alone.to_numpy(), "").to_numpy())
    places = with_windows(places, sequences)
    accession = _accessions(places["protein"])
    site = places.groupby([accession, "position"]).ngroup()
    return places.assign(site=site, owner=pd.factorize(_without_isoform(accession), sort=True)[0])


def _accessions(proteins: pd.Series) -> pd.Series:
    bare = proteins.str.replace(r"^(?:sp|tr)\|([^|]+).*", r"\1", regex=True).str.upper()
    return bare.str.replace(r"^([A-Z]\d[A-Z\d]{3}\d(?:[A-Z\d]{4})?)-1$", r"\1", regex=True)


def _without_isoform(accessions: pd.Series) -> pd.Series:
    return accessions.str.replace(r"^([A-Z]\d[A-Z\d]{3}\d(?:[A-Z\d]{4})?)-.+", r"\1", regex=True)


def _named(sites: pd.DataFrame) -> pd.DataFrame:
    """A row for each `name` that a site's protein has. Either table may have genes in its column of proteins."""
    accession = _accessions(sites["protein"])
    names = (_without_isoform(accession) + ";" + sites["gene"].str.upper()).str.replace(r"[-_]", "_", regex=True)
    named = sites.assign(accession=accession, core=sites["window"].str[_CORE], name=names.str.split(r"\s*;\s*"))
    named = named.explode("name").astype({"name": "str"})
    return named[named["name"] != ""]


def _candidates(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """Every pair that one of the ways suggests, the surest `way` first, and whether residues and windows agree."""
    ours = ours[["site", "accession", "name", "gene", "position", "residue", "window", "core"]]
    windowed = ours[ours["window"] != ""]
    ways = (
        (BY_ACCESSION, ours[ours["accession"] != ""], ["accession", "position"], _MOST_DIFFERENCES),
        (BY_WINDOW, windowed, ["name", "core"], 0),
        # With no gene to tie another species' accession to, a whole window must do.
        (BY_WINDOW, windowed[(windowed["gene"] == "") & ~windowed["name"].isin(theirs["name"])], ["window"], 0),
        (BY_GENE, ours, ["name", "position"], _MOST_DIFFERENCES),
    )
    found = []
    for way, (name, sites, keys, most) in enumerate(ways):
        both = sites.assign(our_window=sites["window"]).merge(theirs, on=keys, suffixes=("_ours", ""))
        residues = (both["residue"] == both["residue_ours"]) | (both["residue"] == "") | (both["residue_ours"] == "")
        agrees = residues & (differences(both["our_window"], both["window"]) <= most)
        kept = both[["entry", "enzyme", "kind", "organism", "site"]]
        found.append(kept.assign(way=way, matched_by=name, agrees=agrees))
    return pd.concat(found, ignore_index=True)


def _organism(found: pd.DataFrame) -> str:
    """Genes have the same names in many species, so accessions decide where any match."""
    by_accession = found[found["matched_by"] == BY_ACCESSION]
    counts = (by_accession if len(by_accession) else found).groupby("organism")["site"].nunique()
    return str(counts.idxmax()) if len(counts) else ""


def _account(pairs: pd.DataFrame, places: pd.DataFrame, known: pd.DataFrame, conflicts: int) -> list[Message]:
    ways = pairs.drop_duplicates("site")["matched_by"].value_counts(sort=False)
    matched, total = int(ways.sum()), places["site"].nunique()
    how = ", ".join(f"{count:,} by {way}" for way, count in ways.items())
    text = f"{matched:,} of {total:,} sites have an enzyme in the kinase table{': ' * bool(how)}{how}."
    messages = [Message("info", text)]
    if matched < max(_FEW_SHARE * total, min(_FEW_SITES, total / 2)):
        theirs = known["protein"].where(known["protein"] != "", known["gene"])
        names = f"The data have {quoted(places['protein'].unique()[:3])}, and the table {quoted(theirs.unique()[:3])}."
        messages = [Message("warning", f"Only {text} {names} {_REMEDY}")]
    if conflicts:
        text = f"Sites left unmatched, because the table has other residues at their positions: {conflicts:,}."
        many = conflicts > _MANY_CONFLICTS * matched
        messages.append(Message("warning", f"{text} {_REMEDY}") if many else Message("info", text))
    return messages
