"""The full settings: the user's keys over the preset's, over the shipped defaults."""

from collections.abc import Mapping
from typing import Any

from pepweave.analyses import DEFAULT_TYPE
from pepweave.errors import quoted, suggest
from pepweave.plan.config.conform import conform, in_lower_case, plain
from pepweave.plan.config.schema import analysis_schema, analysis_types, presets, schema
from pepweave.plan.config.source import KeyPath, Source
from pepweave.typedefs import Settings

DATASET_LISTS = ("train_with", "validation")  # the keys of an analysis that name further datasets
_PROTEOME_KEYS = ("subset", "filter", "normalization", "rollup", "design", "numeric")


def resolve_config(config: Mapping[str, Any], source: Source) -> Settings:
    settings = conform(config, schema("config"), (), source)
    analyses = settings["analyses"] or {DEFAULT_TYPE: {}}
    settings["analyses"] = {
        name: _analysis(given, list(settings["datasets"]), ("analyses", name), source)
        for name, given in analyses.items()
    }
    return settings


def further_datasets(settings: Settings) -> list[str]:
    """The datasets that an analysis uses beside its own."""
    listed = [name for key in DATASET_LISTS for name in settings.get(key, ())]
    return [*listed, *filter(None, [settings.get("adjust_for")])]


def states_level(given: Any) -> bool:
    """Whether an analysis, as it was typed, chose its `level` itself."""
    return isinstance(given, Mapping) and any(str(key).strip().lower() == "level" for key in given)


def _analysis(given: Any, datasets: list[str], path: KeyPath, source: Source) -> Settings:
    given = conform(given, {"type": "object", "additionalProperties": {}}, path, source)
    given = in_lower_case(given, path, source)
    if plain(given.get("preset")) is not None:
        given["preset"] = conform(given["preset"], {"enum": list(presets())}, (*path, "preset"), source)
        given = _over_preset(given, presets()[given["preset"]])
    given["type"] = conform(given.get("type", DEFAULT_TYPE), {"enum": analysis_types()}, (*path, "type"), source)
    settings = conform(given, analysis_schema(given["type"]), path, source)
    if settings["dataset"] is None:
        if len(own := [name for name in datasets if name not in further_datasets(settings)] or datasets) > 1:
            raise source.error(path, f"there are several datasets. Add `dataset:` with one of {quoted(datasets)}.")
        settings["dataset"] = own[0]
    named = {"dataset": [settings["dataset"]]} | {key: settings.get(key, ()) for key in DATASET_LISTS}
    named["adjust_for"] = [*filter(None, [settings.get("adjust_for")])]
    for key, names in named.items():
        for name in names:
            if name not in datasets:
                raise source.error((*path, key), f'there is no dataset "{name}". {suggest(name, datasets)}')
    if settings.get("adjust_for"):
        return settings | _adjusting(settings, given, path, source)
    if settings.get("proteome"):
        raise source.error((*path, "proteome"), "this needs `adjust_for`, which names the proteome's dataset. Add it.")
    return settings


def _adjusting(settings: Settings, given: Settings, path: KeyPath, source: Source) -> Settings:
    """The keys that follow from `adjust_for`. `proteome` keeps only what the user gave."""
    if settings["adjust_for"] == settings["dataset"]:
        raise source.error(
            (*path, "adjust_for"), "this is the sites' own dataset. Name that of the unmodified proteins."
        )
    if "level" in given and settings["level"] != "feature":
        raise source.error((*path, "level"), "`adjust_for` tests each site by itself. Set `level: feature`.")
    place, keys = (*path, "proteome"), analysis_schema(settings["type"])["properties"]
    stated = in_lower_case(settings["proteome"], place, source)
    own = conform(stated, {"type": "object", "properties": {key: keys[key] for key in _PROTEOME_KEYS}}, place, source)
    for key in stated:
        if "stage" in keys[key] and len(own[key]) > 1:
            raise source.error((*place, key), "the proteome takes one method here, and no list. Choose one.")
    return {"level": "feature", "proteome": {key: own[key] for key in stated}}


def _over_preset(given: Settings, preset: Settings) -> Settings:
    """Lay the user's keys over a preset.

    A key replaces the preset's, but options without a method change only those.
    """
    merged = preset | given
    for key, value in given.items():
        if isinstance(value, Mapping) and "method" not in value and key in preset:
            published = preset[key] if isinstance(preset[key], Mapping) else {"method": preset[key]}
            merged[key] = {**published, **value}
    return merged
