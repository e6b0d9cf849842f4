"""NA and its kin are not data, unless they are someone's name."""

import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.errors import InputError
from tests.io.sheets.studies import by_sample, thousands, wide


def analyzed(columns, **settings):
    names = [f"s{number}" for number in range(8)]
    values = pd.DataFrame(2 ** np.random.default_rng(1).normal(20, 0.3, (60, 8)), columns=names)
    values = values.assign(feature=[f"f{row}" for row in range(60)], protein=[f"P{row}" for row in range(60)])
    sheet = pd.DataFrame({"sample": names, "condition": list("aaaabbbb"), **columns})
    return pepweave.analyze(pepweave.read(values, sheet), **settings)


@pytest.mark.parametrize(
    ("gap", "settings"),
    [*((gap, {"design": "~ condition + sex"}) for gap in ("NA", "n/a", "Not Available")), ("#N/A", {"block": "sex"})],
)
def test_an_unknown_covariate_or_block_is_refused_as_an_empty_one_is(gap, settings):
    with pytest.raises(InputError, match=r'"sex" of the sample sheet is empty for "s2", "s5"'):
        analyzed({"sex": ["F", "M", gap, "F", "M", gap, "F", "M"]}, **settings)


@pytest.mark.parametrize(
    ("columns", "design", "expected"),
    [
        ({"condition": ["NA"] * 4 + ["b"] * 4}, "~ condition", '"NA" counts as a level of "condition"'),
        ({"drug": ["NA", "x"] * 4}, "~ condition + drug", '"NA" counts as a level of "drug"'),
        ({"sex": ["F", "M", "unknown", "F"] * 2}, "~ condition + sex", '"unknown" counts as a level of "sex"'),
    ],
)
def test_a_level_that_may_be_real_is_fitted_with_a_warning(columns, design, expected):
    messages = analyzed(columns, design=design).messages
    assert [each.level for each in messages if expected in each.text] == ["warning"]


def test_usual_names_of_levels_are_no_placeholders(study):
    matrix = study("sample|salt;;a|Na;;b|none;;c|ND;;d|null;;e|-;;f|NA", wide(*"abcdef"))
    assert matrix.samples["salt"].tolist() == ["Na", "none", "ND", "null", "-", ""]


TMT = f"Spectrum File|Sequence|Master Protein Accessions|126|127|128|129;;r|AK|P|{thousands(4)}"


@pytest.mark.parametrize("unused", ["NA|NA", "#N/A|", "empty|empty"])
def test_unused_channels_are_no_samples(study, unused):
    matrix = study(f"channel|sample|condition;;126|a|x;;127|{unused};;128|b|y;;129|{unused}", TMT)
    assert by_sample(matrix) == {"a": 1000, "b": 3000}


def test_a_channel_of_a_real_condition_may_be_named_na(study):
    assert by_sample(study("channel|sample|condition;;126|AB|x;;127|NA|x", TMT)) == {"AB": 1000, "NA": 2000}


def test_an_msstats_channel_without_condition_and_subject_is_unused(study):
    matrix = study("Run|Channel|Condition|BioReplicate;;r|126|NA|m1;;r|127|NA|NA;;r|128|empty|empty", TMT)
    assert by_sample(matrix) == {"r_126": 1000}


def test_unused_channels_in_a_report_do_not_clash(study):
    export = "Index|ReferenceIntensity|a|NA|b|NA;;P|20|10|5|11|5"
    sheet = "plex|channel|sample|condition;;p|126|a|x;;p|127|NA|NA;;p|128|b|y;;p|129|NA|NA"
    assert by_sample(study(sheet, export)) == {"a": 1024, "b": 2048}


def test_columns_of_ours_that_r_filled_with_na_are_empty(study):
    matrix = study("sample|run|channel|plex|fraction|file;;a|NA|NA|NA|NA|NA;;b|NA|NA|NA|NA|NA", wide("a", "b"))
    assert by_sample(matrix) == {"a": 1000, "b": 2000}
    assert (matrix.samples.drop(columns="sample") == "").all(axis=None)


def test_a_third_label_may_be_unused(study):
    export = "feature|protein|sample|light|heavy;;f|P|a|1000|2000;;f|P|b|1000|3000"
    samples = study("sample|light|medium|heavy;;a|x|NA|y;;b|NA||y", export).samples
    assert samples[["light", "medium"]].to_numpy().tolist() == [["x", ""], ["NA", ""]]
