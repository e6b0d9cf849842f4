import pandas as pd

from pepweave.output.report.explorer.sentences import contrast_sentence, wording
from pepweave.output.report.explorer.views import View

SHEET = pd.DataFrame({"condition": [*"aaabbbb"], "Sex": [*"fmmffmm"], "age": [*"1234567"]})


def wordings(contrast, seen=1, **settings):
    rows = pd.DataFrame({"contrast": ["c"], "n_numerator": seen, "n_denominator": 1})
    clauses = contrast_sentence(View("c", "protein", rows, []), {"contrasts": {"c": contrast}, **settings}, SHEET)
    return ["".join(part.get("text", "#") for part in each["parts"]) for clause in clauses for each in clause]


def test_a_name_with_braces_stays_text():
    parts = wording("in {name}: {q_value:p}", name="{gene}")["parts"]
    assert parts == [{"text": "in {gene}"}, {"text": ": "}, {"key": "q_value", "form": "p"}]


def test_each_sides_total_counts_only_the_compared_samples():
    pair = {"numerator": "b", "denominator": "a"}
    assert "seen in # of 4 and # of 3 samples" in wordings(pair)
    assert "seen in # of 2 and # of 1 samples" in wordings(pair | {"within": {"sex": "f"}})
    assert "seen in # of 3 and # of 4 samples" in wordings({"factor": "sex", "numerator": "f", "denominator": "m"})
    assert "seen in # and # of 3 samples" in wordings(pair, seen=5)


def test_a_slope_has_its_unit():
    assert wordings({"factor": "age"}, numeric=["age"])[0] == "# per unit of age (a slope of # log2)"
