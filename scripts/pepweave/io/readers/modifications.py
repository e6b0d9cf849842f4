"""A peptide's modifications, however an engine spells them, and whether two spellings mean the same one."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple


class Modification(NamedTuple):
    label: str  # as spelled: a name, an accession, a mass or a symbol
    position: int | None  # from 1; 0 and length + 1 are the termini; None if the engine did not place it
    probability: float = 1.0  # that the position is right


class Unreadable(ValueError):
    """The text is in no known spelling, or belongs to another peptide."""


# Monoisotopic mass shift, and the names in Unimod, in PSI-MOD and in engines.
_KNOWN = {
    42.010565: "acetyl acetylation ac unimod:1 mod:00394 mod:00064",
    57.021464: "carbamidomethyl carbamidomethylation cam unimod:4 mod:00397 mod:01060",
    43.005814: "carbamyl unimod:5",
    0.984016: "deamidated deamidation de unimod:7",
    79.966331: "phospho phosphorylation phosphoryl ph p unimod:21 mod:00696 mod:00046 mod:00047 mod:00048",
    71.037114: "propionamide unimod:24",
    14.015650: "methyl methylation me unimod:34",
    15.994915: "oxidation ox unimod:35 mod:00425 mod:00719",
    28.031300: "dimethyl unimod:36",
    42.046950: "trimethyl unimod:37",
    45.987721: "methylthio mmts unimod:39",
    79.956815: "sulfo unimod:40",
    203.079373: "hexnac unimod:43",
    100.016044: "succinyl unimod:64",
    125.047679: "nethylmaleimide n-ethylmaleimide nem unimod:108",
    114.042927: "gg glygly gl unimod:121",
}
_SHIFT_BY_NAME = {name: shift for shift, names in _KNOWN.items() for name in names.split()}
_RESIDUE_MASS = {
    **{"G": 57.02146, "A": 71.03711, "S": 87.03203, "P": 97.05276, "V": 99.06841, "T": 101.04768, "C": 103.00919},
    **{"L": 113.08406, "I": 113.08406, "N": 114.04293, "D": 115.02694, "Q": 128.05858, "K": 128.09496},
    **{"E": 129.04259, "M": 131.04049, "H": 137.05891, "F": 147.06841, "R": 156.10111, "Y": 163.06333, "W": 186.07931},
}
_MASS = re.compile(r"(?:chemmod:)?([-+]?)(\d{1,6}(?:\.(\d+))?)")
_SPECIFICITY = re.compile(r"\s*\([a-z][a-z\s,/-]*\)$")  # the "(STY)" of "Phospho (STY)"
_TERMINUS = r"(?i:[NC]-?term)"
_NUMBER = r"\d+(?:\.\d+)?"

_PROGENESIS = re.compile(rf"\[(\d{{1,6}}|{_TERMINUS})\] *(?:\([A-Z]\) )?([^|\[\]]+)\|?")
_COUNTED = re.compile(r"(\d{1,2})[x\N{MULTIPLICATION SIGN}]([^;\[\]]+?) *(?:\[([^\]]*)\] *)?(?:; *|$)")
_COUNTED_PLACE = re.compile(rf"([A-Z])(\d{{1,6}})(?:\(({_NUMBER})\))?")
_PLACED = re.compile(
    rf"(?:([A-Z])(\d{{1,6}})|(\d{{1,6}})([A-Z])|({_TERMINUS})(?:\(Prot\))?)\(((?:[^()]|\([^()]*\))+)\)(?:[;,] *|$)"
)
_MZTAB_PLACE = r"(?:\d{1,6}|null)(?:\[[^\]]*\])?"
_MZTAB = re.compile(
    rf"(?:(?:({_MZTAB_PLACE}(?:\|{_MZTAB_PLACE})*)-)?((?i:UNIMOD|MOD|CHEMMOD|SUBST):[^,|\[]+)(?:\|\[[^\]]*\])?"
    r"|(?:\d+-)?\[[^\]]*neutral loss[^\]]*\])(?:, *|$)"
)
_INLINE = re.compile(
    r"(?P<residue>[A-Z])|\((?P<round>(?:[^()]|\([^()]*\))+)\)|\[(?P<square>(?:[^\[\]]|\[[^\[\]]*\])+)\]"
    r"|\{(?P<curly>[^{}]+)\}|(?P<symbol>[*#@^~$])|(?P<prefix>p(?=[STYH]))|(?P<end>[-._]|[nc](?=\[))"
)
_FLANKED = re.compile(r"(?:[A-Z*-]|\[[A-Z-]+\])\.(.+)\.(?:[A-Z*-]|\[[A-Z-]+\])")


def parse_modifications(peptide: str, modified: str) -> list[Modification]:
    """The modifications in a modified sequence or in a list of modifications. `peptide` is the bare sequence."""
    text = modified.strip()
    if text.lower() in ("", "0", "null", "na", "unmodified"):
        return []
    lists = ((_PROGENESIS, _progenesis), (_COUNTED, _counted), (_PLACED, _placed), (_MZTAB, _mztab))
    for pattern, read in lists:
        if items := _tokens(pattern, text):
            found = [modification for item in items for modification in read(item, peptide)]
            if any((each.position or 0) > len(peptide) + 1 for each in found):
                raise Unreadable(modified)
            return found
    return _inline(peptide, text)


@lru_cache(maxsize=4096)
def is_same(wanted: str, label: str, residue: str = "") -> bool:
    """Whether `label`, found on `residue`, is the wanted modification. Masses agree as far as their digits go."""
    wanted, label = _plain(wanted), _plain(label)
    if wanted == label:
        return True
    target, found = _shift(wanted), _shift(label)
    if target is None or found is None:
        return False
    shifts = [found[0]]
    if (mass := _MASS.fullmatch(label)) and not mass[1] and residue in _RESIDUE_MASS:
        shifts.append(found[0] - _RESIDUE_MASS[residue])  # as in "S[167]", the mass of residue and modification
    return any(abs(shift - target[0]) <= max(target[1], found[1]) for shift in shifts)


def _plain(label: str) -> str:
    return _SPECIFICITY.sub("", label.strip().casefold())


def _shift(label: str) -> tuple[float, float] | None:
    """A mass shift and its tolerance, which allows for digits that were cut off and not rounded."""
    if label in _SHIFT_BY_NAME:
        return _SHIFT_BY_NAME[label], 0.0
    if mass := _MASS.fullmatch(label):
        return float(mass[1] + mass[2]), max(10.0 ** -len(mass[3]), 0.003) if mass[3] else 0.5
    return None


def _tokens(pattern: re.Pattern[str], text: str) -> list[re.Match[str]]:
    """The matches that follow each other through the whole text, or none."""
    tokens, start = [], 0
    while start < len(text):
        if not (token := pattern.match(text, start)):
            return []
        tokens.append(token)
        start = token.end()
    return tokens


def _position(place: str, peptide: str, residue: str = "") -> int:
    if not place.isdecimal():
        return 0 if place[0] in "Nn" else len(peptide) + 1
    if residue and peptide[int(place) - 1 : int(place)] != residue:
        raise Unreadable(residue + place)
    return int(place)


def _progenesis(item: re.Match[str], peptide: str) -> Iterator[Modification]:
    """Parse Progenesis's spelling: `[9] Oxidation (M)`."""
    yield Modification(item[2].strip(), _position(item[1], peptide))


def _counted(item: re.Match[str], peptide: str) -> Iterator[Modification]:
    """Parse the spelling of Proteome Discoverer's peptide groups: `2xPhospho [S3(99.5); S/T]`."""
    placed = []
    for place in map(str.strip, (item[3] or "").split(";")):
        if site := _COUNTED_PLACE.fullmatch(place):
            placed.append(Modification(item[2], _position(site[2], peptide, site[1]), float(site[3] or 100) / 100))
        elif re.match(_TERMINUS, place):
            placed.append(Modification(item[2], _position(place, peptide)))
    count = int(item[1])
    placed = placed if len(placed) <= count else []  # more places than modifications are only candidates
    yield from placed + [Modification(item[2], None)] * (count - len(placed))


def _placed(item: re.Match[str], peptide: str) -> Iterator[Modification]:
    """Parse Proteome Discoverer's `S3(Phospho)` and FragPipe's `3S(79.9663)`."""
    yield Modification(item[6], _position(item[2] or item[3] or item[5], peptide, item[1] or item[4] or ""))


def _mztab(item: re.Match[str], peptide: str) -> Iterator[Modification]:
    """Parse mzTab's `3-UNIMOD:21`, or `3[,,modification probability,0.8]|4[...]-UNIMOD:21` with several candidates."""
    if not item[2]:
        return
    places = re.findall(r"(\d+)(?:\[([^\]]*)\])?", item[1] or "")
    stated = [re.search(rf"probability *, *({_NUMBER}) *$", parameter) for _, parameter in places]
    ranked = sorted((float(p[1]), int(place)) for (place, _), p in zip(places, stated, strict=True) if p)
    if ranked and len(ranked) == len(places) and (len(ranked) == 1 or ranked[-1][0] > ranked[-2][0]):
        probability, position = ranked[-1]
        yield Modification(item[2], position, probability / 100 if probability > 1 else probability)
    else:
        yield Modification(item[2], int(places[0][0]) if len(places) == 1 else None)


def _inline(peptide: str, text: str) -> list[Modification]:
    """Parse a sequence in which each modification follows its residue, apart from MaxQuant's `pS`."""
    text = flanked[1] if (flanked := _FLANKED.fullmatch(text)) else text
    residues, found, past_end = "", [], False
    for token in _tokens(_INLINE, text):
        kind = str(token.lastgroup)
        if kind == "residue":
            residues, past_end = residues + token[kind], False
        elif kind == "end":
            past_end = bool(residues)
        else:
            found.append(Modification(token[kind], len(residues) + (past_end or kind == "prefix")))
    if not residues or residues != peptide:
        raise Unreadable(text)
    return found
