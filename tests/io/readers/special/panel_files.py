"""Small invented files in Olink's, SomaScan's and GCT's layouts."""

import pandas as pd

WIDE = """\
study|NPX Signature 1.5
NPX data
Panel|Immune|Immune|Heart|Heart|Immune|Heart|Immune|Heart
Assay|IL6|IL12|IL6|NT-proBNP|Plate ID|Plate ID|QC Warning|QC Warning
Uniprot ID|P05231|P29459,P29460|P05231|NA||||
OlinkID|OID00001|OID00002|OID00003|OID00004||||

sick_1|1.5|-0.25|2.5|0|p1|q1|Pass|Pass
sick_2|1.75|-0.5|No Data|0|p1|q1|Pass|Warning
CONTROL_SAMPLE_AS 1|9.5|9.5|9.5|9.5|p1|q1|Warning|Pass
healthy_1|0.5|0.25|1.25|0|p2|q2|Pass|Pass
healthy_2|0.75|-1.5|1.5|3.25|p2|q2|Pass|Pass
CONTROL_SAMPLE_AS 1|9.25|9.25|9.25|9.25|p2|q2|Pass|Pass

LOD|0.1|0.2|0.3|-1.5||||
Missing Data freq.|0%|75%|0%|0%||||
"""
ADAT = """\
^HEADER
!ProcessSteps|Raw RFU, Hyb Normalization, medNormInt (SampleId), plateScale, Calibration, anmlQC, qcCheck, anmlSMP
!StudyOrganism|Human
^COL_DATA
!Name|SeqId|Target|UniProt|EntrezGeneSymbol|Organism|Type|ColCheck
^ROW_DATA
!Name|PlateId|SampleId|SampleType|SampleGroup|Subject|RowCheck
^TABLE_BEGIN
||||||SeqId|1001-11|1002-22|1003-33|1004-44|1005-55|1006-66
||||||Target|C3a|C3b|C4|Fc_MOUSE|Spuriomer|TNF
||||||UniProt|P01024|P01024|P0C0L4 P0C0L5|Q99LC4||P01375
||||||EntrezGeneSymbol|C3|C3|C4A C4B|Igh||TNF
||||||Organism|Human|Human|Human|Mouse|Spuriomer|Human
||||||Type|Protein|Protein|Protein|Protein|Spuriomer|Protein
||||||ColCheck|PASS|PASS|FLAG|PASS|PASS|FAIL
PlateId|SampleId|SampleType|SampleGroup|Subject|RowCheck|||||||
A|s1|Sample|after|ann|PASS||1024.0|512.5|300.5|80.5|70.5|90.5
A|s2|Sample|baseline|ann|PASS||2048.0|612.5|310.5|81.5|71.5|91.5
A|1702|Calibrator|||PASS||900.5|700.5|320.5|82.5|72.5|92.5
A|s3|Sample|after|bob|PASS||1100.5|530.5|330.5|83.5|73.5|93.5
A|s4|Sample|baseline|bob|PASS||2100.5|640.5|340.5|84.5|74.5|94.5
A|s5|Sample|after|cy|FLAG||5100.5|940.5|350.5|85.5|75.5|95.5
A|1702|Calibrator|||PASS||910.5|710.5|360.5|86.5|76.5|96.5
A|blank|Buffer|||FLAG||50.5|40.5|30.5|87.5|77.5|97.5
"""
GCT = """\
#1.3
3|4|2|3
id|geneSymbol|accession_number|a|b|c|d
Channel|na|na|126|127|128|129
treatment|na|na|drug|drug|DMSO|DMSO
dose (uM)|na|na|01|01|-666|-666
P1_S5|AAA|P1|-1.5|0|0.5|1.25
P1_T9|AAA|P1|NA|0.75|-666|2.5
other|-666|-666|0.25|-0.5|1.5|-2.25
"""
OLD_GCT = """\
#1.2
2|2
Name|Description|a|b
P1|Kinase GN=AAA|1024|0
P2|na|2048.5|4096
"""


def written(folder, text, *, delimiter="\t", name="export.txt"):
    (folder / name).write_text(text.replace("|", delimiter))
    return folder / name


def workbook(folder, text):
    with pd.ExcelWriter(folder / "export.xlsx") as book:
        pd.DataFrame([["Notes on the study"]]).to_excel(book, sheet_name="notes", header=False, index=False)
        pd.Series(text.splitlines()).str.split("|", expand=True).to_excel(book, header=False, index=False)
    return folder / "export.xlsx"


def explore():
    """The long layout. The value of sample `s<i>` in assay `j` is i - j / 4."""
    samples = pd.DataFrame(
        {
            "SampleID": ["s0", "s1", "s2", "s3", "pool"],
            "SampleType": ["SAMPLE"] * 4 + ["PLATE_CONTROL"],
            "WellID": ["A1", "A2", "A3", "A4", "A5"],
            "Treatment": ["drug", "drug", "placebo", "placebo", ""],
        }
    )
    assays = pd.DataFrame(
        {
            "OlinkID": ["OID1", "OID2", "OID3", "OID4"],
            "UniProt": ["P05231", "P29459_P29460", "EXT1", "P01375"],
            "Assay": ["IL6", "IL12A_IL12B", "Extension control 1", "TNF"],
            "AssayType": ["assay", "assay", "ext_ctrl", "assay"],
            "Panel": ["Immune", "Immune", "Immune", "Heart"],
            "PlateID": ["p", "p", "p", "q"],
        }
    )
    rows = samples.reset_index(names="i").merge(assays.reset_index(names="j"), how="cross")
    npx = rows.pop("i") - rows.pop("j") / 4
    return rows.assign(Count=100, NPX=npx, PCNormalizedNPX=npx + 1, AssayQC="PASS", SampleQC="PASS")
