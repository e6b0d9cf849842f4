"""A methods paragraph for each analysis, from the templates in `resources/methods`, and the works that they cite."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pepweave.analyses import analysis_type, resource_folders
from pepweave.output.publishing import wording
from pepweave.paths import RESOURCES
from pepweave.typedefs import Arguments, Choice, Settings

if TYPE_CHECKING:
    from pepweave.models.design.model import ModelSpec
    from pepweave.output.publishing.record import RunRecord

TEMPLATES = RESOURCES / "methods"


class Account(TypedDict):
    """The plan's account of an analysis. Each entry is a variable of the templates."""

    name: str
    kind: str  # the name of its record, and of its template
    settings: Settings
    dataset: Settings
    choices: dict[str, Choice]  # of the first variant, by stage
    controls: NotRequired[int]  # how many QC pools and blanks it has
    variants: int
    model: ModelSpec | None  # None if it tests no contrasts
    test: Arguments | None  # of the step that tests, in an analysis without contrasts
    batch_removal: NotRequired[Arguments | None]  # the terms behind `abundances_adjusted`
    seed: int
    version: str
    tables: NotRequired[dict[str, str]]  # the paths of the tables that `run_record` reads


class Description(TypedDict):
    """An analysis's methods paragraph, and the works that it cites."""

    paragraph: str
    references: list[str]


class MethodsParts(TypedDict):
    """The whole methods text, before it is joined."""

    analyses: Mapping[str, Description]
    references: list[str]


def describe(analysis: Account, run: RunRecord) -> Description:
    """The `paragraph` and its `references`, from the plan's account of an analysis and the record of its run."""
    cited: set[str] = set()

    def cite(key: str) -> str:
        cited.add(_resource("references")[key]["entry"])
        return _resource("references")[key]["short"]

    def sentence(stage: str, choice: Choice) -> str:
        return environment.from_string(_resource("sentences")[stage][choice["method"]]).render(choice)

    environment = Environment(loader=FileSystemLoader(resource_folders("methods")), undefined=StrictUndefined)
    environment.globals.update(
        analysis, of_ratios=analysis_type(analysis["kind"]).of_ratios, run=run, cite=cite, sentence=sentence
    )
    environment.filters.update(wording.FILTERS)
    paragraph = " ".join(environment.get_template(f"{analysis['kind']}.txt").render().split())
    return {"paragraph": paragraph, "references": sorted(cited)}


def gather(described: Mapping[str, Description]) -> MethodsParts:
    references = {entry for each in described.values() for entry in each["references"]}
    return {"analyses": described, "references": sorted(references)}


def methods_text(analyses: Mapping[str, Description], references: Sequence[str]) -> str:
    blocks = [block for name, each in analyses.items() for block in (f'Analysis "{name}"', each["paragraph"])]
    return "\n\n".join([*blocks, *(["References", *references] if references else [])]) + "\n"


@cache
def _resource(name: str) -> dict[str, Any]:
    return yaml.safe_load((TEMPLATES / f"{name}.yaml").read_text(encoding="utf-8"))
