"""Tables of known engines that are refused, each with the file to give instead."""

from pepweave.io.readers.formats.catalog import alphadia, msstats, peaks, quantms, sage
from pepweave.io.readers.formats.description import Unread


def _engine(name: str, sign: str, *, converted: bool = False) -> Unread:
    """An engine of which no table is read, known by columns that only it writes."""
    remedy = " Convert it with the R package MSstatsConvert, and give the MSstats table." if converted else ""
    problem = f"this looks like an export of {name}, which pepweave does not read.{remedy}"
    return Unread((), problem, sign=sign, advise=not converted)


UNREAD = (
    Unread(
        (("filename",), ("scannr",)),
        f"this looks like Sage's tmt.tsv, which names no peptides. {sage.JOIN}",
        without=("peptide", "feature"),
    ),
    # Some versions left "Purity" out of this header but not out of the rows, which shifts the channels.
    Unread(
        (("Spectrum.Name",), ("Protein.Accessions",)),
        "this looks like the msstats.csv of an older FragPipe, whose columns may be shifted. Give psm.tsv instead.",
    ),
    Unread(
        msstats.SKYLINE_PIVOT.required,
        "this looks like a Skyline report that is pivoted by isotope label. Export it without Pivot Isotope Label, "
        "and with the column Isotope Label Type.",
        without=("IsotopeLabelType",),
        sign=rf"(.*[\s.])?heavy[\s.](.*[\s.])?{msstats.ANY_AREA}|light[\s.]Precursor~?Mz",
    ),
    Unread(
        (("Group Profile (Ratio)",),),
        f'this looks like a PEAKS table without "{peaks.SAMPLES_END}", which parts the samples from the means of '
        "their groups. Give the table as PEAKS exported it.",
        without=(peaks.SAMPLES_END,),
    ),
    Unread(
        (alphadia.HASH,),
        "this looks like an AlphaDIA matrix that names no proteins. Give pg.matrix or the table of precursors.",
        without=alphadia.PROTEIN,
    ),
    Unread(
        (("intensities",), ("peptidoform",), (*quantms.PROTEIN, "anchor_protein")),
        "this looks like quantms features with a list of intensities in each row, a layout that is not read. "
        "Give the msstats_in.csv of the same quantms run.",
        without=("intensity",),
    ),
    _engine("SpectroMine", r"P MoleculeID|PSM (TMT\w*\d.*|IsUsedForQuantification)", converted=True),
    _engine("DIA-Umpire", "Selected fragments|.+ (Spec|Pep) Centric Prob", converted=True),
    _engine("Protein Prospector", "Best Disc Score|Best Expect Val|DB Peptide", converted=True),
    _engine("EncyclopeDIA", "numFragments"),
    _engine("Mascot", "prot hit num|pep exp mz"),
    _engine("Scaffold", r"Identified Proteins \d+.*"),
    Unread(
        (("rawfile",), ("ProForma",), ("area",)),
        "this looks like an export of i2MassChroQ, which pepweave does not read.",
        advise=True,
    ),
)
