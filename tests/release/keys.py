"""All that a config may say, as lines such as `ratio.rollup=median` or `differential.imputation=knn.neighbors`."""

import warnings

with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
    from pepweave.config.schema import analysis_schema, analysis_types, filter_options, methods, presets, schema


def config_keys():
    lines = [*_lines("config", schema("config")), *(f"preset={name}" for name in presets())]
    for kind in analysis_types():
        lines += [f"type={kind}", *_lines(kind, analysis_schema(kind))]
    return sorted(lines)


def _lines(path, rules):
    if "include" in rules:
        rules = schema(rules["include"]) | rules
    yield from (f"{path}={value}" for value in rules.get("enum", ()))
    children = {f"{path}.{key}": child for key, child in rules.get("properties", {}).items()}
    if rules.get("stage") == "filter":
        children |= {f"{path}.{key}": child for key, child in filter_options(rules).items()}
    elif "stage" in rules:
        known = methods(rules["stage"])
        for name in rules.get("methods", known):
            children[f"{path}={name}"] = {"properties": known[name].get("options", {})}
    for place, child in children.items():
        yield place
        yield from _lines(place, child)
    for any_entry in ("additionalProperties", "items"):
        if isinstance(rules.get(any_entry), dict):
            yield from _lines(f"{path}.*", rules[any_entry])
