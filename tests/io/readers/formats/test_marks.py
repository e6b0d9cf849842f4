"""What an engine says of its own values, on invented rows: q-values, marks, labels, scale and repeated spectra."""

import numpy as np
import pytest

from pepweave.errors import InputError
from pepweave.io.readers.formats.spectra import LISTED_AGAIN
from tests.io.readers.formats.examples import column_names, linear, read, removed

NA = np.nan
DIANN = "Run | Protein.Group | Precursor.Id | Precursor.Quantity"
MBR = f"""{DIANN} | Global.Q.Value | Lib.Q.Value | Global.PG.Q.Value | Lib.PG.Q.Value | Other
a | P | AK2 | 100 | 0.03 | 0.001 | 0.03 | 0.001 | 1
a | P | CK2 | 200 | 0.03 | 0 | 0.001 | 0 | 1
a | P | DK2 | 300 | 0.001 | 0.03 | 0.001 | 0.001 | 1
a | P | EK2 | 400 | 0.001 | 0 | 0.001 | 0 | 1"""
PSMS = "Sequence | Master Protein Accessions | First Scan | Spectrum File | Percolator PEP | 126 | 127"
FILTERED = {
    "match between runs": (MBR, {"AK2": [100], "EK2": [400]}),
    "DIA-NN 2": (MBR.replace("Other", "PG.TopN"), {"EK2": [400]}),
    "peptidoforms": (
        f"""{DIANN} | Global.Peptidoform.Q.Value | Lib.Peptidoform.Q.Value
        a | P | AK2 | 100 | 0.001 | 0.9
        a | P | CK2 | 200 | 0.9 | 0
        a | P | DK2 | 300 | 0.001 | 0.001""",
        {"DK2": [300]},
    ),
    "MaxDIA": (
        """Sequence | Proteins | Raw file | Q-value | Intensity
        AK | P | a | 0.001 | 100
        AK | P | a | 0.4 | 900""",
        {"AK": [100]},
    ),
    "Spectronaut pivot": (
        """PG.ProteinGroups | EG.PrecursorId | [2] b.EG.Qvalue | [1] a.EG.Qvalue | [1] a.EG.IsImputed | \
[1] a.FG.Quantity | [2] b.FG.Quantity
        P | AK.2 | 0.6 | 0.001 | False | 100 | 200
        P | CK.2 | 0.001 | 0.001 | True | 300 | 400
        P | DK.2 | Profiled | 0.001 | False | 500 | 600""",
        {"AK.2": [100, NA], "CK.2": [NA, 400], "DK.2": [500, NA]},
    ),
    "profiled, with decimal commas": (
        """R.FileName | PG.ProteinGroups | EG.PrecursorId | EG.Qvalue | FG.Quantity
        b | P | AK.2 | Profiled | 200,5
        a | P | AK.2 | 0,001 | 100,5""",
        {"AK.2": [NA, 100.5]},
    ),
    "Skyline transitions": (
        """Protein | Peptide | Fragment Ion | Replicate | Area | Quantitative
        P | AK | y3 | a | 100 | True
        P | AK | y2 | a | 900 | False""",
        {"AK/y3": [100]},
    ),
    "Skyline pivot": (
        """Protein | Peptide | a Area | a Detection Q Value | b a Area | b a Detection Q Value | b a Truncated
        P | AK | 100 | 0.5 | 200 | 0.001 | False
        P | CK | 300 | #N/A | 400 | 0.001 | True""",
        {"AK": [NA, 200], "CK": [300, NA]},
    ),
    "MSstats with Skyline's columns": (
        """ProteinName | PeptideSequence | Run | Intensity | DetectionQValue
        P | AK | a | 100 | 0.001
        P | CK | a | 200 | 0.5""",
        {"AK": [100]},
    ),
    "Discoverer's imputed values": (
        """Sequence | Master Protein Accessions | Abundance: F1: 126, Sample | Abundance: F1: 127N, Sample | \
Found in Sample: [S1] F1: 126, Sample | Found in Sample: [S2] F1: 127N, Sample
        AK | P | 100 | 200 | Peak Found | Not Found""",
        {"AK": [100, NA]},
    ),
    "Discoverer's excluded spectra": (
        f"{PSMS} | Quan Info\nAK | P | 1 | a | 0 | 100 | 200 | ~\nAK | P | 2 | a | 0 | 100 | 200 | ExcludedByMethod",
        {"AK": [100, 200]},
    ),
    "FragPipe's excluded spectra": (
        """Spectrum | Peptide | Qvalue | Protein | Quan Usage | x | y
        a.1.1.2 | AK | 0.001 | P | true | 100 | 200
        a.2.2.2 | AK | 0.001 | P | false | 100 | 200
        a.3.3.2 | AK | 0.2 | P | true | 100 | 200""",
        {"AK": [100, 200]},
    ),
}


def assert_values(export, expected):
    assert list(export.features["feature"]) == list(expected)
    np.testing.assert_allclose(linear(export), list(expected.values()))


def told(export):
    return " ".join(message.text for message in export.messages)


@pytest.mark.parametrize(("text", "expected"), FILTERED.values(), ids=FILTERED)
def test_marked_values_are_left_out_unless_all_are_asked_for(tmp_path, text, expected):
    assert_values(read(tmp_path, text), expected)
    everything = read(tmp_path, text, identifications="all")
    assert np.nansum(linear(everything)) > np.nansum(list(expected.values())) + 1
    assert "not applied" not in told(everything)


def test_emptied_values_are_counted_and_follow_the_bound(tmp_path):
    text = FILTERED["Spectronaut pivot"][0]
    assert "(EG.Qvalue above 0.01: 2; imputed by Spectronaut: 1)" in told(read(tmp_path, text))
    assert linear(read(tmp_path, text, max_q_value=0.7)).loc["AK.2", "b"] == pytest.approx(200)


def test_a_table_whose_values_are_all_marked_says_so(tmp_path):
    text = "Protein | Peptide | a Area | a Truncated\nP | AK | 100 | True"
    with pytest.raises(InputError, match="identifications: all"):
        read(tmp_path, text)
    assert_values(read(tmp_path, text, identifications="all"), {"AK": [100]})


@pytest.mark.parametrize(
    ("text", "absent"),
    [
        (MBR, '"Q.Value", "PG.Q.Value"'),
        ("Protein | Amino acid | Position | Intensity a\nP | S | 3 | 100", '"Localization prob"'),
        (FILTERED["Spectronaut pivot"][0], '"PG.Qvalue"'),
        ("Sequence | Proteins | Raw file | Intensity\nAK | P | a | 100", None),
        (FILTERED["Skyline pivot"][0], None),
    ],
)
def test_a_filter_without_its_column_says_so(tmp_path, text, absent):
    notes = [each.text.partition(": ")[2] for each in read(tmp_path, text).messages if "not applied" in each.text]
    assert notes == ([f"{absent}."] if absent else [])


def test_discoverers_contaminants(tmp_path):
    text = """Sequence | Master Protein Accessions | Marked as | Abundance F1 Sample
    AK | cRAPR1 | ~ | 100
    CK | P1 | Contaminants | 200
    DK | CRAPS_HUMAN | Human | 300"""
    assert_values(read(tmp_path, text), {"DK": [300]})


@pytest.mark.parametrize("step", [1, -1])
def test_a_spectrum_counts_once_for_its_best_peptide(tmp_path, step):
    rows = [
        "AK | P | 1 | a | 0.01 | 100 | 200",
        "AK | P | 1 | a | 0.02 | 100 | 200",  # a second search engine
        "AK | P | 2 | a | 0.01 | 100 | 200",
        "AK | P | 1 | b | 0.01 | 100 | 200",
        "AK | P | 1 | b | 0.01 | 300 | 400",  # another file of that name
        "IK | P | 3 | a | 0.02 | 500 | ~",
        "LK | P | 3 | a | 0.01 | 500 | ~",
        "LK | Q | 3 | a | 0.01 | 500 | ~",
        "MK | P | ~ | a | 0.01 | 100 | 200",
        "MK | P | ~ | a | 0.01 | 100 | 200",
    ]
    export = read(tmp_path, "\n".join([PSMS, *rows[::step]]))
    table = linear(export).sort_index().sort_index(axis=1)
    assert list(table.index) == ["AK", "LK", "LK", "MK"]
    np.testing.assert_allclose(table, [[200, 400, 400, 600], *[[500, NA, NA, NA]] * 2, [200, 400, NA, NA]])
    assert removed(export)[LISTED_AGAIN] == 2


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Sequence | Proteins | Raw file | MS/MS scan number | Reporter intensity 1", "AK | P | a | 7 | 100"),
        ("Spectrum | Peptide | Protein | Intensity 126", "a.7.7.2 | AK | P | 100"),
        ("Spectrum.Name | Peptide.Sequence | Protein | Channel 126", "a.7.7.2 | AK | P | 100"),
        ("peptide | proteins | filename | scannr | tmt_1", "AK | P | a | scan=7 | 100"),
        ("ProteinName | PeptideSequence | Run | Channel | Reference | Intensity", "P | AK | a | 1 | scan=7 | 100"),
    ],
)
def test_every_table_of_spectra_counts_each_once(tmp_path, header, row):
    assert_values(read(tmp_path, "\n".join([header, row, row, row.replace("7", "8")])), {"AK": [200]})


PROTEIN, PEPTIDE = "Protein | Entry Name", "Protein | Peptide Sequence"


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        (f"{PROTEIN} | a Light Intensity | a Heavy Intensity", ["a:light", "a:heavy"]),
        (f"{PROTEIN} | a Light MaxLFQ Intensity | a Heavy MaxLFQ Intensity", ["a:light", "a:heavy"]),
        (f"{PEPTIDE} | Light Intensity | Heavy Intensity | Log2 Ratio HL", ["export:light", "export:heavy"]),
        (f"{PEPTIDE} | Light Intensity | Heavy Intensity | Light Spectral Count", ["Light", "Heavy"]),
        (f"{PROTEIN} | a_Light Intensity | a_Heavy Intensity", ["a_Light", "a_Heavy"]),
    ],
)
def test_fragpipes_labels_are_told_from_experiments(tmp_path, header, columns):
    assert column_names(read(tmp_path, header + "\nP | AK" + " | 100" * (header.count("|") - 1))) == columns


@pytest.mark.parametrize(("column", "name"), [("Modified Peptide", "M[16]K"), ("Other", "M[16]K[8]")])
def test_an_ion_without_its_light_form_stays_apart(tmp_path, column, name):
    text = f"""{PEPTIDE} | Charge | {column} | Light Modified Peptide | Heavy Modified Peptide | \
a Light Intensity | a Heavy Intensity
    P | MK | 2 | MK | MK | MK[8] | 100 | 100
    P | MK | 2 | M[16]K | ~ | M[16]K[8] | ~ | 500"""
    assert_values(read(tmp_path, text), {"MK/2": [100, 100], f"{name}/2": [NA, 500]})


def integrator(reference, values):
    rows = (f"P{row} | {reference} | {' | '.join(map(str, values))}" for row in (1, 2))
    return "\n".join(["Index | ReferenceIntensity | a | b | c | d", *rows])


RATIOS = [0.5, 0.52, 1.1, 2.1]


@pytest.mark.parametrize(
    ("reference", "values", "logged"),
    [
        (25e5, RATIOS, False),
        (25e5, [1e5, 2e5, 3e5, 4e5], False),
        (25e5, [20.5, 21.5, 19.2, 20.1], True),
        (21.5, [20.5, 21.5, 19.2, 20.1], True),
        (21.5, [-0.5, 0.52, 1.1, 2.1], True),
    ],
)
def test_tmt_integrators_scale(tmp_path, reference, values, logged):
    export = read(tmp_path, integrator(reference, values))
    np.testing.assert_allclose(export.values[0], values if logged else np.log2(values))


def test_an_unclear_scale_must_be_named(tmp_path):
    with pytest.raises(InputError, match="plain ratios"):
        read(tmp_path, integrator(21.5, RATIOS))
    np.testing.assert_allclose(read(tmp_path, integrator(21.5, RATIOS), scale="linear").values[0], np.log2(RATIOS))
    np.testing.assert_allclose(read(tmp_path, integrator(21.5, RATIOS), scale="log2").values[0], RATIOS)
