"""The page `docs/rules.md`: a graph of the rules that each example runs, drawn from its plan. Run it in a clone."""

from collections.abc import Iterator
from pathlib import Path

from pepweave.plan.config.loading import load_config
from pepweave.plan.jobs import InParts, Input, Job, Output
from pepweave.plan.plan import make_plan
from pepweave.plan.steps import Step
from pepweave.runtime.layout import Layout
from pepweave.runtime.run_jobs import add_run_jobs

_INTRODUCTION = """\
# The rules of each analysis

<!-- Written from the examples' plans by `make reference`. -->

Each graph shows the rules that the first analysis of an example runs, by the names that `--until`, `--forcerun`
and `--set-resources` take. A rounded box stores a step that analyses can share, and a square one writes results.
An arrow is left out where a longer path joins the same two rules. Other settings add or skip rules, such as
`enrich` for `gene_sets`.

In every run, `settings` first clears away outdated results, and at the end `workbook`, `methods`, `report` and
`provenance` gather all analyses. For every input of every job, use `pepweave run --dag`.
"""


def graph_page() -> str:
    sections = (_section(path) for path in sorted(Path("config/examples").glob("*.yaml")))
    return "\n".join([_INTRODUCTION, *sections])


def _section(example: Path) -> str:
    config = load_config(example)
    config["analyses"] = dict([next(iter(config["analyses"].items()))])
    add_run_jobs(layout := Layout(make_plan(config)))
    (analysis,) = layout.analyses.values()
    jobs = [layout.jobs[key] for key in layout.owners if not key.startswith("settings/")]
    tasks: list[Step | Job] = [*layout.steps.values(), *jobs]
    edges = list(dict.fromkeys(edge for task in tasks for edge in _edges(task)))
    stored = {rule for rule, _ in layout.steps}
    rules = dict.fromkeys(rule for edge in edges for rule in edge)
    # Nodes go by number, since `call` is one of Mermaid's own words.
    boxes = {rule: f'n{at}(["{rule}"])' if rule in stored else f'n{at}["{rule}"]' for at, rule in enumerate(rules)}
    lines = [f"    {boxes[start]} --> {boxes[end]}" for start, end in edges if not _has_detour(start, end, edges)]
    heading = f"## {analysis.traits.title} ([{example.name}](../{example.as_posix()}))"
    return "\n".join([heading, "", "```mermaid", "flowchart LR", *lines, "```", ""])


def _edges(task: Step | Job) -> Iterator[tuple[str, str]]:
    inputs: list[Input] = list(task.every_input() if isinstance(task, Job) else task.inputs.values())
    for each in inputs:
        source = each.job if isinstance(each, Output) else each.step if isinstance(each, InParts) else each
        if isinstance(source, Step | Job):
            yield source.rule, task.rule


def _has_detour(start: str, end: str, edges: list[tuple[str, str]]) -> bool:
    reached = {second for first, second in edges if first == start and second != end}
    while further := {second for first, second in edges if first in reached} - reached:
        reached |= further
    return end in reached


if __name__ == "__main__":
    print(graph_page(), end="")
