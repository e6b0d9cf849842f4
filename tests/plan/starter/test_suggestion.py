import numpy as np
import pytest
import yaml

import pepweave
from pepweave.io.storage.files import read_tsv
from pepweave.plan.starter.project import start_project
from tests.preprocessing.assumptions.studies import counts, enrichment, response, study


def started(folder, table):
    """The config's text, its analyses, and what the user was told."""
    table.to_csv(folder / "export.tsv", sep="\t", index=False)
    told = " ".join(start_project([str(folder / "export.tsv")], folder, {}))
    text = (folder / "config/config.yaml").read_text()
    return text, list(yaml.safe_load(text).get("analyses", {}).values()), told


STRONG = {
    "enriched": (study(enrichment(3))[0], {"type": "pulldown", "control": "ctrl"}),
    "named": (study(enrichment(1.2), names=("IgG", "bait"))[0], {"type": "pulldown", "control": "IgG"}),
    "counted preys": (counts(preys=120)[0], {"type": "pulldown", "control": "ctl"}),
    "counts": (counts()[0], {"statistics": "counts"}),
}


@pytest.mark.parametrize("case", STRONG)
def test_strong_evidence_is_written(case, tmp_path):
    table, keys = STRONG[case]
    _, analyses, told = started(tmp_path, table)
    assert analyses == [keys] and "the config has" in told


@pytest.mark.parametrize("case", ["enriched", "counts"])
def test_what_is_written_runs(case, tmp_path):
    _, (keys,), _ = started(tmp_path, STRONG[case][0])
    result = pepweave.prepare(tmp_path / "export.tsv", tmp_path / "config/samples.tsv", **keys)
    assert result.tables["differential"]["contrast"].unique().tolist() in (["bait_vs_ctrl"], ["trt_vs_ctl"])


@pytest.mark.parametrize(
    ("table", "line"),
    [
        (study(enrichment(3), names=("x", "y"))[0], 'control: "x"'),
        (study(enrichment(1.5))[0], 'control: "ctrl"'),
        (study(np.zeros(400), names=("IgG", "bait"))[0], 'control: "IgG"'),
        (study(np.ones(5))[0], 'normalization: "none"'),
    ],
)
def test_weaker_evidence_is_a_comment(table, line, tmp_path):
    text, analyses, told = started(tmp_path, table)
    assert not analyses and f"#     {line}\n" in text and "witch on" in told


def test_an_ordinary_study_gets_its_control_first_and_no_suggestion(tmp_path):
    text, analyses, told = started(tmp_path, study(response(0.2), names=("drug", "DMSO"), loading=1)[0])
    assert not analyses and "pulldown" not in text and '"DMSO" is named like a control' in told
    assert read_tsv(tmp_path / "config/samples.tsv")["sample"].tolist()[:5] == [
        *(f"DMSO_{n}" for n in range(5, 9)),
        "drug_1",
    ]


def test_exports_in_several_files_are_looked_at_together(tmp_path):
    table, folder = study(enrichment(3))[0], tmp_path / "study"
    folder.mkdir()
    for name in ("ctrl", "bait"):
        table.filter(regex=f"feature|protein|{name}").to_csv(folder / f"{name}.tsv", sep="\t", index=False)
    start_project([str(folder / "bait.tsv"), str(folder / "ctrl.tsv")], folder, {})
    assert "pulldown" in yaml.safe_load((folder / "config/config.yaml").read_text())["analyses"]
