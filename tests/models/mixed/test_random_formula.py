import pandas as pd
import pytest

from pepweave.errors import InputError
from pepweave.models.design.random_terms import spelled, split_formula

SHEET = pd.DataFrame({name: list("wxyz") for name in ("sample", "a", "b", "c", "t", "mouse id", "x|y (z)", "t - 1")})
SHEET["unfilled"] = ["", "x", "y", "z"]


@pytest.mark.parametrize(
    ("formula", "fixed", "random"),
    [
        ("~ c", [["c"]], []),
        ("~ c + (1 | a)", [["c"]], ["(1 | a)"]),
        ("~(1|a)+c+(1|b)", [["c"]], ["(1 | a)", "(1 | b)"]),
        ("(1 | a)", [], ["(1 | a)"]),
        ("~ (c + t) + (1 | a)", [["c"], ["t"]], ["(1 | a)"]),
        ("~ c + (1 | a) + (1 | a)", [["c"]], ["(1 | a)"]),
        ("~ c + (1 | a/b)", [["c"]], ["(1 | a)", "(1 | a:b)"]),
        ("~ c + (1 | a:b)", [["c"]], ["(1 | a:b)"]),
        ("~ c + (t | a)", [["c"]], ["(1 + t | a)"]),
        ("~ c + (1 + t || a)", [["c"]], ["(1 | a)", "(0 + t | a)"]),
        ("~ c + (0 + t | a)", [["c"]], ["(0 + t | a)"]),
        ("~ c + (t + 0 | a)", [["c"]], ["(0 + t | a)"]),
        ("~ c + (t - 1 | a)", [["c"]], ["(0 + t | a)"]),
        ("~ c + (-1 + t || a)", [["c"]], ["(0 + t | a)"]),
        ("~ 0 + c + (1 | a)", [["c"]], ["(1 | a)"]),
        ("~ c - 1 + (1 | a)", [["c"]], ["(1 | a)"]),
        ("~ c + (1 | `mouse id`)", [["c"]], ["(1 | `mouse id`)"]),
        ("~ `x|y (z)` + (1 | a)", [["x|y (z)"]], ["(1 | a)"]),
        ("~ c + (1 | `x|y (z)`)", [["c"]], ["(1 | `x|y (z)`)"]),
        ("~ c + (`t - 1` | a)", [["c"]], ["(1 + `t - 1` | a)"]),
    ],
)
def test_a_formula_is_split_and_its_terms_can_be_read_back(formula, fixed, random):
    terms, specs = split_formula(formula, SHEET)
    assert (terms, [spelled(each) for each in specs]) == (fixed, random)
    assert split_formula(" + ".join(["~ c", *random]), SHEET)[1] == specs


@pytest.mark.parametrize(
    "term",
    [
        *("1 | a", "(1 | a", "1 | a)", "((1 | a))", "(1 | a | b)", "(1 ||| a)", "(1 | a) * t", "t:(1 | a)"),
        *("(1 | a) (1 | b)", "(1 | )", "(1 | 1)", "(0 | a)", "(-1 | a)", "(2 | a)", "(1 + | a)", "(1 | a/)"),
        *("(1 | absent)", "(absent | a)", "(1 | unfilled)", "(log(t) | a)", "(1 | `a)", "(1 | a ~ b)"),
        "(1 + t + c || a/b/sample)",
    ],
)
def test_bad_terms_are_refused_in_words(term):
    with pytest.raises(InputError):
        split_formula(f"~ c + {term}", SHEET)
