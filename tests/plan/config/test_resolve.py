import pytest
import yaml

from pepweave.errors import InputError
from pepweave.plan.config.resolve import resolve_config
from pepweave.plan.config.source import as_typed

DATA = "datasets:\n  d: {path: f.tsv, samples: s.tsv}\n"


@pytest.fixture
def resolve(tmp_path):
    def resolve(text):
        (tmp_path / "c.yaml").write_text(text, encoding="utf-8")
        return resolve_config(*as_typed(yaml.safe_load(text), [tmp_path / "c.yaml"]))

    return resolve


def test_two_paths_make_one_analysis_with_the_defaults(resolve):
    settings = resolve(DATA)
    assert (settings["results"], settings["seed"]) == ("results", 1)
    assert settings["datasets"]["d"]["path"] == ["f.tsv"]
    analysis = settings["analyses"]["differential"]
    assert (analysis["dataset"], analysis["level"], analysis["alpha"]) == ("d", "protein", 0.05)


def test_resolved_settings_resolve_to_themselves(resolve):
    settings = resolve(DATA + "analyses: {a: {preset: berg2019}, b: {imputation: [knn, min]}}")
    assert resolve(yaml.safe_dump(settings)) == settings


@pytest.mark.parametrize("name", ["010", "1.10", "no", "NA", "1e3", "12:30", "2024-01-02", "1_000", "null", "0x1F"])
def test_names_stay_as_typed(resolve, name):
    text = f"analyses:\n  a:\n    contrasts:\n      {name}:\n        numerator: {name}\n        denominator: x\n"
    assert resolve(DATA + text)["analyses"]["a"]["contrasts"] == {name: {"numerator": name, "denominator": "x"}}


@pytest.mark.parametrize(("written", "value"), [("1e-3", 0.001), ('"0.01"', 0.01), ("0,05", 0.05), ("1/20", 0.05)])
def test_numbers_may_be_written_in_usual_ways(resolve, written, value):
    assert resolve(f"{DATA}analyses:\n  a:\n    alpha: {written}\n")["analyses"]["a"]["alpha"] == value


def test_keys_beside_a_preset_override_it(resolve):
    text = "analyses: {a: {preset: berg2019, imputation: {draws: 7}, statistics: moderated_t, filter: {complete: yes}}}"
    analysis = resolve(DATA + text)["analyses"]["a"]
    assert analysis["imputation"] == [{"method": "normal", "draws": 7}]
    assert analysis["statistics"][0]["fit"] == "least_squares"
    assert (analysis["filter"][0]["tukey_fences"], analysis["filter"][0]["complete"]) == (1.5, True)
    assert (analysis["level"], analysis["min_log2_fc"]) == ("feature", 0.5)


@pytest.mark.parametrize(
    ("analysis", "expected"),
    [
        ("alfa: 0.1", r'line 5 \(analyses.a.alfa\): unknown key "alfa". The closest is "alpha"'),
        ("normalization: medain", '"medain" is not a valid name here. The closest is "median"'),
        ("imputation: {method: knn, neighbours: 3}", 'The closest is "neighbors"'),
        ("statistics: [welch_t, moderate_t]", 'The closest is "moderated_t"'),
        ("statistics: []", "the list is empty"),
        ("statistics: [welch_t, {method: welch_t}]", "same settings twice"),
        ("filter: {min_observation: 3}", 'The closest is "min_observations"'),
        ("filter: 3", "expected keys with values"),
        ("preset: berg", 'The closest is "berg2019"'),
        ("type: diferential", 'The closest is "differential"'),
        ("dataset: e", 'there is no dataset "e"'),
        ("alpha: 5", "maximum"),
        ("alpha: .nan", "not of type 'number'"),
        ("alpha:", "has no value"),
        ("alpha: 0.1\n    alpha: 0.2", "line 6 .* repeats the key"),
        ("contrasts: {c: {numerater: a}}", 'The closest is "numerator"'),
        ("normalization: standards", 'the key "proteins" is missing'),
    ],
)
def test_mistakes_are_named_with_their_place(resolve, analysis, expected):
    with pytest.raises(InputError, match=expected):
        resolve(f"{DATA}analyses:\n  a:\n    {analysis}\n")


def test_with_two_datasets_an_analysis_must_name_one(resolve):
    with pytest.raises(InputError, match="several datasets"):
        resolve(DATA + "  e: {path: f.tsv, samples: s.tsv}\n")


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("path: f.tsv", "Move it under `datasets`"),
        ("datasets: {d: {path: f, samples: s, normalization: median}}", "Move it under `analyses`"),
        (DATA + "analyses: {a: {quantity: iBAQ}}", "Move it under `datasets`"),
        (DATA + "  analyses: {a: {}}", "remove its indentation"),
        ("datasets: {path: f, samples: s}", "needs a name"),
        (DATA + "analyses: {contrasts: {c: {numerator: a, denominator: b}}}", "needs a name"),
        (DATA + "analyses: {a: {contrasts: {numerator: a, denominator: b}}}", "needs a name"),
        ("datasets: [{path: f, samples: s}]", "no dash"),
        ("datasets: {d: {path:f, samples:s}}", "space after the colon"),
    ],
)
def test_a_key_at_the_wrong_level_is_told_where_it_belongs(resolve, text, remedy):
    with pytest.raises(InputError, match=remedy):
        resolve(text)
