"""Whether a table's features are modified sites, and where in their proteins those lie."""

import re

import pandas as pd

_LONG_NAMES = {"Ser": "S", "Thr": "T", "Tyr": "Y", "Lys": "K", "Cys": "C", "Arg": "R", "His": "H", "Asn": "N"}
_RESIDUE = rf"{'|'.join(_LONG_NAMES)}|[ACDEFGHIKLMNPQRSTVWY]"
_NUMBER = r"[1-9]\d{0,4}(?!\d)"
_NUMBERS = rf"{_NUMBER}(?:;{_NUMBER})*"  # one for each member of the protein group
_SITE = re.compile(rf"({_RESIDUE}|[sty])?-?({_NUMBERS})")
_ONE = rf"p?(?:{_RESIDUE})-?{_NUMBERS}(?:-p|[sty])?"
_SEVERAL = rf"{_ONE}(?:[-+;,_/|& ]{{0,2}}{_ONE})*"
# After the sites may come how many the peptide had (MaxQuant's ___2, Spectronaut's _M2), or the sequence around them.
_TAIL = r"[);]?(?:(?:_{1,3}|\.{3}|[|;]M?|_M)\d(?:_\d)?)?(?:[;_|][A-Za-z_]{7,})?"
_MULTIPLICITY = re.compile(r"[_|]M[1-9](?:_\d)?$")
_SPELLINGS = tuple(
    re.compile(pattern)
    for pattern in (
        rf"(?P<owner>.+)--(?P<sites>{_NUMBER}(?:-{_NUMBER})*)",  # as `sites` of a dataset names them
        rf"(?P<owner>.+?)(?:_\d+){{4}}_(?P<sites>{_SEVERAL})",  # TMT-Integrator's multi-site report
        rf"(?P<owner>.+?)_(?P<sites>{_SEVERAL}){_TAIL}",
        rf"(?P<owner>.+?)(?: ?\(|[-:|~/ ]|;(?=[STY]\d+;))(?P<sites>{_SEVERAL}){_TAIL}",
        rf"(?P<owner>.+):(?P<sites>(?:[sty]{_NUMBER})+)",  # CPTAC
    )
)
_BARE = re.compile(rf"(?P<owner>.+)_(?P<sites>{_NUMBER}(?:[|;]{_NUMBER})*)")
_CELL = re.compile(rf"(?P<sites>{_SEVERAL}|{_NUMBER}(?:[-+;,|]{_NUMBER})*|(?:[sty]{_NUMBER};?)+)")
_OFTEN_MODIFIED = list("STYKC")
_SAMPLED_ROWS = 500

_Place = tuple[str, str, int]


def holds_sites(features: pd.DataFrame) -> bool:
    """Whether most features are modified sites, by the `site` column or by their names."""
    sample = features.iloc[:: max(1, len(features) // _SAMPLED_ROWS)]
    places = _places(sample)
    if 2 * places["row"].nunique() <= len(sample):
        return False
    return "site" in features or not _only_numbered(_places(features) if _is_doubtful(places) else places)


def site_places(features: pd.DataFrame) -> pd.DataFrame:
    """A row for each modified residue: `row` (from 0), `protein`, `residue` ("" if not told) and `position` (from 1).

    A feature has several if its peptide had several, or if its name numbers them in each member of the protein group.
    Otherwise `protein` is the member that the name gives, or the first. A table of peptides or proteins has none.

    Examples
    --------
    >>> site_places(pd.DataFrame({"feature": ["AKT1_T308+S473"], "protein": ["P31749"]})).to_numpy().tolist()
    [[0, 'P31749', 'T', 308], [0, 'P31749', 'S', 473]]
    """
    return _places(features if "site" in features or holds_sites(features) else features.iloc[:0])


def _places(features: pd.DataFrame) -> pd.DataFrame:
    blank = [""] * len(features)
    cells = (
        features[name].astype("str").fillna("").tolist() if name in features else blank
        for name in ("feature", "protein", "gene", "site")
    )
    found = [(row, *place) for row, places in enumerate(map(_places_of, *cells)) for place in places]
    types = {"row": "int64", "protein": "str", "residue": "str", "position": "int64"}
    return pd.DataFrame(found, columns=list(types)).astype(types)


def _places_of(feature: str, protein: str, gene: str, site: str) -> list[_Place]:
    members = [member.strip() for member in protein.split(";")]
    named = _in_name(feature)
    if not named and (bare := _BARE.fullmatch(feature)) and bare["owner"] in (protein, gene, *members):
        named = bare
    told = _CELL.fullmatch(site.strip()) or _in_name(site) or named
    if not told:
        return []
    if named and (protein in ("", feature) or set(named["owner"].split(";")) <= set(members)):
        members = named["owner"].split(";")
    places: list[_Place] = []
    for residue, numbers in _SITE.findall(told["sites"]):
        positions = numbers.split(";")
        owners = members if len(members) == len(positions) else members[:1] * len(positions)
        letter = _LONG_NAMES.get(residue, residue.upper())
        places += [(owner, letter, int(position)) for owner, position in zip(owners, positions, strict=True)]
    return list(dict.fromkeys(places))


def _in_name(name: str) -> re.Match[str] | None:
    if not any(map(str.isdigit, name)):
        return None
    name = _MULTIPLICITY.sub("", name)  # or _M2 would be a methionine
    return next(filter(None, (spelling.fullmatch(name) for spelling in _SPELLINGS)), None)


def _is_doubtful(places: pd.DataFrame) -> bool:
    return not places["residue"].isin(_OFTEN_MODIFIED).mean() > 0.5


def _only_numbered(places: pd.DataFrame) -> bool:
    """Whether the numbers just count the rows, of each protein or of the table, as in `P12345_1` and `P12345_P2`."""
    if places.empty or not _is_doubtful(places):
        return False
    numbers = places["position"]
    within_proteins = (numbers <= 2 * places.groupby("protein")["row"].transform("size")).mean() > 0.5
    # Among many real sites, some of different proteins have the same position.
    through_table = numbers.is_unique and (len(numbers) > 200 or numbers.max() <= 2 * len(numbers))
    return bool(within_proteins or through_table)
