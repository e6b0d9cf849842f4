"""Planning and running one analysis in memory."""

import logging
from collections.abc import Mapping
from typing import Any

from pepweave.api.data import Data, read
from pepweave.api.keywords import Call, as_config
from pepweave.api.result import Result
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix
from pepweave.plan.config.resolve import DATASET_LISTS, resolve_config, states_level
from pepweave.plan.config.schema import schema
from pepweave.plan.config.source import Source
from pepweave.plan.plan import Dataset, plan_analysis
from pepweave.plan.steps import Step

log = logging.getLogger("pepweave")
_NAME = "analysis"


def analyze(data: Any, samples: Any = None, *, seed: int = 1, **keys: Any) -> Result:
    """Run one analysis and its quality checks, with the workflow's own steps. No result file is written.

    Parameters
    ----------
    data
        What `read` gave, or anything that it takes: a path, a DataFrame in our wide or long format, or an AnnData.
    samples
        The sample sheet, where `data` is a path or a DataFrame.
    seed
        Fixes every random draw.
    **keys
        An analysis's keys in the config, such as `type`, `design` or `contrasts`, and for `data` that has not been
        read yet a dataset's, such as `scale`. `validation` and `train_with` take further data as `{name: data}`.
        `adjust_for` takes the proteome as `read` gave it, or as `{name: data}`.

    Returns
    -------
    Its tables, messages and figures. Warnings also go to the logger `pepweave`, which Python prints by default.

    Raises
    ------
    InputError
        For a wrong key or unsuitable data, with the workflow's own message.

    Examples
    --------
    >>> folder = "resources/example/label_free"
    >>> result = analyze(f"{folder}/features.tsv", samples=f"{folder}/samples.tsv", design="~ condition + batch")
    >>> result.tables["differential"]["contrast"].unique().tolist()
    ['treated_vs_control']
    """
    result = prepare(data, samples=samples, seed=seed, **keys)
    for message in result.messages:
        log.log(logging.WARNING if message.level == "warning" else logging.INFO, message.text)
    return result


def prepare(data: Any, samples: Any = None, *, seed: int = 1, **keys: Any) -> Result:
    """Check an analysis against its sheet as `analyze` does, but compute each part only when it is looked up.

    That suits a loop over many analyses. Nothing is logged, so look at `messages` before you trust a result.

    Parameters
    ----------
    data, samples, seed, **keys
        As for `analyze`.

    Returns
    -------
    The same as `analyze`, with nothing computed yet.

    Examples
    --------
    >>> folder = "resources/example/label_free"
    >>> planned = prepare(f"{folder}/features.tsv", samples=f"{folder}/samples.tsv")
    >>> planned.steps["normalized"].values.shape[1]
    8
    """
    source = Call("pepweave.analyze")
    reading = {key: keys.pop(key) for key in (*schema("dataset")["properties"], "layer", "name") if key in keys}
    own = _as_data(data, reading | ({} if samples is None else {"samples": samples}), source)
    listed = {key: _cohorts(keys.pop(key, None), key, source) for key in DATASET_LISTS}
    proteome = _proteome(keys.pop("adjust_for", None), str(keys.get("dataset", own.name)), source)
    keys = as_config(keys | ({"adjust_for": next(iter(proteome))} if proteome else {}), source) | {
        key: list(named) for key, named in listed.items() if named
    }
    cohorts = {name: each for named in listed.values() for name, each in named.items()}
    every = cohorts | proteome | {str(keys.setdefault("dataset", own.name)): own}
    unread = {each: {"path": each, "samples": each} for each in every}
    settings = resolve_config({"seed": seed, "datasets": unread, "analyses": {_NAME: keys}}, source)
    datasets = {
        each: Dataset(each, Step("read", each, {}, files={"fasta": given.fasta} if given.fasta else {}), given.samples)
        for each, given in every.items()
    }
    analysis = plan_analysis(
        _NAME,
        settings["analyses"][_NAME],
        datasets,
        seed=settings["seed"],
        source=source,
        level_stated=states_level(keys),
    )
    return Result(analysis, {each: given.matrix for each, given in every.items()}, seed=settings["seed"])


def _as_data(data: Any, reading: Mapping[str, Any], source: Source) -> Data:
    if not isinstance(data, Data | Matrix):
        return read(data, **reading)
    if reading:
        problem = f"these data have been read already. Give {quoted(reading)} to `pepweave.read` instead."
        raise InputError(problem, file=source.file)
    return data if isinstance(data, Data) else Data(data)


def _cohorts(given: Any, key: str, source: Source) -> dict[str, Data]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        listed = given if isinstance(given, list | tuple) else [given]
        if not all(isinstance(each, Data) for each in listed) or len({each.name for each in listed}) < len(listed):
            problem = f"give each cohort under a name of its own, as in `{key}={{'second': pepweave.read(...)}}`."
            raise source.error(("analyses", _NAME, key), problem)
        given = {each.name: each for each in listed}
    return {str(name): _as_data(each, {}, source) for name, each in given.items()}


def _proteome(given: Any, taken: str, source: Source) -> dict[str, Data]:
    """The proteome under a name other than the sites', which is `taken`."""
    if given is None:
        return {}
    if isinstance(given, Data | Matrix):
        data = _as_data(given, {}, source)
        return {next(name for name in (data.name, "proteome", "proteins") if name not in (taken, "data")): data}
    if not isinstance(given, Mapping) or len(given) != 1:
        problem = "give the proteome with its sheet, as in `adjust_for=pepweave.read('proteins.tsv', 'samples.tsv')`."
        raise source.error(("analyses", _NAME, "adjust_for"), problem)
    return _cohorts(given, "adjust_for", source)
