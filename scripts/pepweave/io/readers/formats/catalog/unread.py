"""Tables of known engines that are refused, each with the file to give instead."""

from pepweave.io.readers.formats.catalog import msstats, sage
from pepweave.io.readers.formats.description import Unread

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
)
