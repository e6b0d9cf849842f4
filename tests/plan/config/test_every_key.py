"""Whatever a key of any schema is given, the config is accepted or refused with a message."""

from datetime import date

import pytest

from pepweave.errors import InputError
from pepweave.plan.config.resolve import resolve_config
from pepweave.plan.config.schema import analysis_schema, analysis_types, filter_options, methods, presets, schema
from pepweave.plan.config.source import Scalar, Source

DATASET = {"path": "f.tsv", "samples": "s.tsv"}
VALUES = [
    *(
        None,
        [],
        {},
        "",
        "text",
        0,
        -1,
        2.5,
        True,
        float("nan"),
        Scalar(3, "03"),
        Scalar(date(2020, 1, 1), "2020-01-01"),
    ),
    *(["text"], [None], [["text"]], [{"key": 1}], {"key": 1}, {"key": None}, {1: [2]}, {"method": ["text"]}),
    *("1/0", "9" * 400 + "/1"),
]


def trials(rules):
    """Each wrong value at each place under these rules, and each mapping with one required key left out."""
    yield from VALUES
    rules = (schema(rules["include"]) if "include" in rules else {}) | rules
    if rules.get("stage") == "filter":
        yield from mappings({"properties": filter_options(rules)})
    elif "stage" in rules:
        yield from ({"method": value} for value in VALUES)
        for name, entry in methods(rules["stage"]).items():
            for options in mappings(entry | {"properties": entry.get("options", {})}):
                yield {"method": name} | options
    elif "properties" in rules:
        yield from mappings(rules)
    elif isinstance(rules.get("additionalProperties"), dict):
        yield from ({"name": value} for value in trials(rules["additionalProperties"]))
    elif "items" in rules:
        yield from ([value] * rules.get("minItems", 1) for value in trials(rules["items"]))


def mappings(rules):
    required = dict.fromkeys(rules.get("required", []), "text")
    for key in required:
        yield {name: value for name, value in required.items() if name != key}
    for key, child in rules["properties"].items():
        yield from (required | {key: value} for value in trials(child))


def raw_errors(configs):
    found = {}
    for config in configs:
        try:
            resolve_config(config, Source())
        except InputError:
            pass
        except Exception as error:
            found.setdefault(repr(error), config)
    return found


def with_analysis(keys):
    return {"datasets": {"d": DATASET}, "analyses": {"a": keys}}


def test_the_top_level_and_the_datasets():
    assert not raw_errors({"datasets": {"d": DATASET}} | keys for keys in mappings(schema("config") | {"required": []}))
    assert not raw_errors([{}])


@pytest.mark.parametrize("kind", analysis_types())
def test_every_key_of_an_analysis(kind):
    assert not raw_errors(with_analysis({"type": kind} | keys) for keys in mappings(analysis_schema(kind)))


@pytest.mark.parametrize("preset", presets())
def test_every_key_that_a_preset_sets(preset):
    assert not raw_errors(
        with_analysis({"preset": preset, key: value}) for key in presets()[preset] for value in VALUES
    )
