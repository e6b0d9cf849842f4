import re

import pandas as pd
import pytest
import yaml

from pepweave.analyses import TYPES
from pepweave.models.design.series import parse_times
from pepweave.output.publishing.methods import TEMPLATES, describe
from pepweave.output.publishing.record import run_record
from pepweave.output.publishing.wording import contrast, times
from pepweave.plan.config.schema import methods, stages
from tests.output.publishing.paragraphs import RUN, paragraph, planned

STAGES = stages()
USED_BY = {"ratio_normalization": ("ratio", "normalization"), "time_statistics": ("timecourse", "statistics")}
USED_BY |= {"distance": ("similarity", "distance")}


@pytest.mark.parametrize("stage", STAGES)
def test_every_method_has_a_sentence_of_its_own(stage):
    kind, key = USED_BY.get(stage, ("differential", stage))
    analysis, texts = planned(kind), set()
    for name, entry in methods(stage).items():
        options = {option: rules.get("default", ["P1"]) for option, rules in entry.get("options", {}).items()}
        choices = analysis["choices"] | {key: {"method": name, **options}}
        texts.add(describe(analysis | {"choices": choices}, RUN)["paragraph"])
    assert len(texts) == len(methods(stage))
    assert not [text for text in texts if re.search(r" [.,;]|\.\.|None|[{}]", text)]


@pytest.mark.parametrize("kind", TYPES)
def test_every_kind_has_a_paragraph_that_cites_its_references(kind):
    described = describe(planned(kind), RUN)
    text = described["paragraph"]
    assert "seed 41" in text and "2,000 rows read, 1,993 remained" in text and "decoys (n = 7)." in text
    assert not re.search(r" [.,;]|\.\.|None|[{}]", text)
    works = yaml.safe_load((TEMPLATES / "references.yaml").read_text(encoding="utf-8")).values()
    assert described["references"] == sorted(work["entry"] for work in works if work["short"] in text) != []


def test_the_first_variant_is_described_with_its_options():
    text = paragraph(imputation=[{"method": "knn", "neighbors": 7}, "min"], correction="qvalue", alpha=0.01)
    assert "7 nearest" in text and "lowest" not in text and "first of 2" in text
    assert "Storey and Tibshirani" in text and "Benjamini" not in text and "at most 0.01." in text
    assert 'condition "treated" against "control"' in text


def test_only_what_ran_is_claimed():
    assert "binomial" in paragraph(preset="berg2019")
    assert not re.search("binomial|Rubin", paragraph(preset="berg2019", imputation={"draws": 1}))
    assert "p-value" not in paragraph(statistics="fold_change", min_log2_fc=1).lower()
    of_tests, of_plots = paragraph(design="~ condition + batch", statistics="welch_t").split("For plots only")
    assert "batch" not in of_tests and "batch" in of_plots
    assert "~ condition + batch" in paragraph(design="~ condition + batch")
    assert "McCarthy" in paragraph(min_log2_fc=1, test_min_log2_fc=True)


def test_what_the_run_chose_is_told():
    assert "lowess curve" in paragraph("ratio", {"auto": "lowess"})
    assert "lowess" not in paragraph("ratio", {"auto": "the median"})
    assert "dimension 4" in paragraph("timecourse", {"dimensions": {"proteins": "4"}})
    assert "single reference" in paragraph("timecourse", {"one_reference": True}, normalization="regression")


def test_gene_sets_are_described_only_where_they_were_tested(tmp_path):
    (tmp_path / "sets.gmt").write_text("set\t\tA\tB\n")
    both, one = (
        paragraph(run={"set_tests": tests}, gene_sets=str(tmp_path / "sets.gmt"))
        for tests in (["over", "rank"], ["over"])
    )
    assert re.search('"sets.gmt".*5 to 500.*hypergeometric.*Wu and Smyth 2012', both)
    assert "hypergeometric" in one and "Wu and Smyth" not in one
    assert "hypergeometric" not in paragraph()
    assert "among all proteins with a rank test" in both


def test_filters_that_removed_nothing_are_not_listed():
    read, idle = {"kept": 20}, {"reason": "contaminants", "removed": 0, "kept": 20}
    used = [{"reason": "decoys", "removed": 2, "kept": 18}, {"reason": "shared", "removed": 3, "kept": 15}]
    text = paragraph(run={"removals": [read, idle, *used]})
    assert "Of 20 rows read, 15 remained after these were removed in turn: decoys (n = 2); shared (n = 3)." in text
    assert "All 20 rows that were read passed the filters." in paragraph(run={"removals": [read, idle]})


def test_only_a_unit_of_time_follows_the_times_as_a_word():
    for spelled in ("msec", "sec", "minutes", "hr", "days", "wk"):
        values, unit = parse_times(pd.Series([f"{time} {spelled}" for time in (2, 0.5, 2)]))
        assert times(values, unit) == f"0.5 and 2 {unit}"
    assert times([1, 2], "index") == '1 and 2 (given as "index")'
    assert times([1, 2], "") == "1 and 2"


def test_contrasts_in_words():
    spec = {"parts": {"diet": {"a": 1, "b": -0.5, "c": -0.5}, "age": None}, "within": {"sex": "f"}}
    assert contrast(spec, ["age"]) == (
        'the interaction of diet with the weights 1 for "a", -0.5 for "b" and -0.5 for "c" with the slope of age '
        'where sex is "f", as the log2 change per unit of age'
    )


def test_the_record_is_read_from_the_finished_tables(tmp_path):
    told = [
        'Read as a table (x) (`format: wide`; runs: 8). The quantity is "LFQ intensity". More.',
        "`auto` chose lowess: it drifts.",
        "For the proteins, cross-validation chose splines of dimension 4.",
    ]
    texts = {
        "messages": "level\ttext\n" + "".join(f"info\t{text}\n" for text in told),
        "filtered": "step\treason\tremoved\tkept\nread\trows read\t0\t9\n",
        "enrichment": "test\tp_value\nrank\t\nover_up\t0.1\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    record = run_record({name: tmp_path / name for name in texts})
    assert (record["format"], record["quantity"], record["auto"]) == ("a table (x)", "LFQ intensity", "lowess")
    assert (record["dimensions"], record["set_tests"]) == ({"proteins": "4"}, ["over"])


@pytest.mark.parametrize("method", ["linear", "moderated_t", "joint"])
@pytest.mark.parametrize("keys", [{}, {"block": "batch"}])
def test_random_terms_and_their_method_are_named(method, keys):
    text = paragraph(design="~ condition + (1 | batch)", statistics=method, **keys)
    assert "The random term was (1 | batch)." in text and "REML" in text and "Satterthwaite 1946" in text
    assert ("shrunk" in text) == (method != "linear")
    assert not re.search(r"least squares|common correlation| [.,;]|\.\.|None|[{}]", text)


def test_the_default_tells_of_its_block_its_plexes_and_its_variances():
    assert 'with the block "batch" as a random term' in paragraph(block="batch")
    assert "allowed to differ between conditions" in paragraph() and "random term" not in paragraph()
    assert not re.search("random term|differ between", paragraph(block="batch", statistics="moderated_t"))
    analysis, run = planned("differential"), RUN | {"plex_term": "(1 | plex)"}
    assert "plex)" not in describe(analysis, run)["paragraph"]  # the message was another variant's
    analysis["choices"]["normalization"] = {"method": "reference_channel", "references": [], "centre": "median"}
    assert "The random term was (1 | plex)." in describe(analysis, run)["paragraph"]


def test_a_ratios_random_term_is_explained():
    text = paragraph("ratio", design="~ (1 | replicate)")
    assert "(1 | replicate), where each condition in each level had a deviation of its own" in text
