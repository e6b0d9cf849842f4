"""A methods paragraph for each analysis, from the templates in `resources/methods`, and the works that they cite."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pepweave.analyses import analysis_type, resource_folders
from pepweave.output.publishing import wording
from pepweave.paths import RESOURCES

TEMPLATES = RESOURCES / "methods"


def describe(analysis: Mapping[str, Any], run: Mapping[str, Any]) -> dict[str, Any]:
    """The `paragraph` and its `references`, from the plan's account of an analysis and the record of its run."""
    cited: set[str] = set()

    def cite(key: str) -> str:
        cited.add(_resource("references")[key]["entry"])
        return _resource("references")[key]["short"]

    def sentence(stage: str, choice: Mapping[str, Any]) -> str:
        return environment.from_string(_resource("sentences")[stage][choice["method"]]).render(choice)

    environment = Environment(loader=FileSystemLoader(resource_folders("methods")), undefined=StrictUndefined)
    environment.globals.update(
        analysis, of_ratios=analysis_type(analysis["kind"]).of_ratios, run=run, cite=cite, sentence=sentence
    )
    environment.filters.update(wording.FILTERS)
    paragraph = " ".join(environment.get_template(f"{analysis['kind']}.txt").render().split())
    return {"paragraph": paragraph, "references": sorted(cited)}


def gather(described: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    references = {entry for each in described.values() for entry in each["references"]}
    return {"analyses": described, "references": sorted(references)}


def methods_text(analyses: Mapping[str, Mapping[str, Any]], references: Sequence[str]) -> str:
    blocks = [block for name, each in analyses.items() for block in (f'Analysis "{name}"', each["paragraph"])]
    return "\n\n".join([*blocks, *(["References", *references] if references else [])]) + "\n"


@cache
def _resource(name: str) -> dict[str, Any]:
    return yaml.safe_load((TEMPLATES / f"{name}.yaml").read_text(encoding="utf-8"))
