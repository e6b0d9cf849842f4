import re

import numpy as np
import pandas as pd
import pytest

import pepweave
from tests.assessment.qc.test_warnings import check, simulate
from tests.helpers import shared


def study(seed, levels, *, sd, changed=0.1):
    """Two conditions, in which the samples of one level share a deviation. The residual SD is about 0.3."""
    values, sheet = simulate(seed, len(levels) // 2, changed=changed)
    codes = pd.factorize(pd.Series(list(levels)))[0]
    return values + np.random.default_rng(seed + 1).normal(0, sd, (len(values), codes.max() + 1))[:, codes], sheet


def warned(values, sheet, **design):
    warnings = check(values, sheet, **{"adjusted": ["condition"]} | design)[1]
    return warnings[warnings["check"].isin(["tied", "batch"])]


def test_repeats_within_a_condition_make_p_values_too_small():
    values, sheet = study(1, "aabbccddeeff", sd=0.3)
    (text,) = warned(values, sheet | {"mouse id": "aabbccddeeff"})["text"]
    assert "too small" in text and 'design: "~ condition + (1 | `mouse id`)"' in text


def test_pairs_cost_power_and_the_line_keeps_the_rest_of_the_design():
    values, sheet = study(1, "abcdefabcdef", sd=0.25, changed=0.5)
    sheet |= {"patient": "abcdefabcdef", "day": "xyxyxyyxyxyx"}
    found = warned(values, sheet, adjusted=["condition", "day"])
    assert found["check"].tolist() == ["tied"]
    assert "power is lost" in found["text"].item() and "add `+ (1 | patient)` to `design`" in found["text"].item()
    assert warned(values, sheet, adjusted=["condition", "patient"]).empty


def test_numbers_that_start_anew_in_each_condition_tie_only_there():
    values, sheet = study(1, "aabbccddeeff", sd=0.3)
    sheet |= {"replicate": "112233112233", "culture": "aabbccddeeff"}
    assert "tied" not in set(warned(values, sheet, adjusted=["condition", "replicate"])["check"])
    del sheet["culture"]
    (text,) = warned(values, sheet)["text"]
    assert "(1 | condition:replicate)" in text and "too small" in text


def test_a_column_gets_one_warning_and_so_do_two_that_group_alike():
    values, sheet = study(1, "aaabbbaaabbb", sd=0.6)
    found = warned(values, sheet | {"day": "aaabbbaaabbb"})
    assert found["check"].tolist() == ["batch"] and '"~ condition + day"' in found["text"].item()
    values, sheet = study(1, "abcdefabcdef", sd=0.25, changed=0.5)
    (text,) = warned(values, sheet | {"channel": "123456123456", "subject": "abcdefabcdef"})["text"]
    assert "(1 | subject)" in text


def test_empty_cells_tie_nothing():
    values, sheet = study(1, "aaabcdaaabcd", sd=0.3, changed=0.5)
    assert warned(values, sheet | {"note": ["", "", "", "u", "v", "w", "", "", "", "x", "y", "z"]}).empty


@pytest.mark.parametrize("n", [2, 3, 4, 8])
def test_replicate_numbers_that_tie_nothing_raise_no_warning(n):
    for seed in range(5):
        values, sheet = simulate(seed, n)
        assert warned(values, sheet | {"replicate": [str(at) for at in range(n)] * 2}).empty


@pytest.mark.slow
def test_the_animals_of_a_real_study_are_noticed():
    folder = shared("data", "tmt_muntel")
    data = pepweave.read(folder / "features.tsv.gz", folder / "samples.tsv")
    for design, expected in [("~ condition + plex", 1), ("~ condition + plex + (1 | subject)", 0)]:
        texts = pepweave.prepare(data, design=design, statistics="moderated_t", rollup="mean").tables["warnings"][
            "text"
        ]
        assert sum("(1 | subject)" in text and "too small" in text for text in texts) == expected


@pytest.mark.parametrize("cultures", ["aabbccddeeffgghhiijj", "11221122112211221122", "abcdabcdabcdabcdabcd"])
def test_a_time_course_takes_the_line_that_its_warning_gives(cultures):
    times = np.repeat([0, 1, 2, 4, 8], 4)
    levels = cultures if cultures[0] == "a" else [f"{time} {each}" for time, each in zip(times, cultures, strict=True)]
    names = [f"s{at}" for at in range(20)]
    table = pd.DataFrame(2 ** study(1, levels, sd=0.3, changed=0)[0][:200], columns=names).rename(index="P{}".format)
    sheet = pd.DataFrame({"sample": names, "time": times, "time_unit": "h", "culture": list(cultures)})

    def lines(**settings):
        texts = pepweave.prepare(table, sheet, type="timecourse", **settings).tables["warnings"]["text"]
        return re.findall('`design: "(.*?)"`', " ".join(texts))

    (design,) = lines()
    assert "culture" in design and not lines(design=design)
