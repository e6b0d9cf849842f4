"""The API gives what the workflow wrote, for every type of analysis and for a saved model."""

import pandas as pd
import pytest
import yaml

import pepweave
from pepweave.io.storage.results import read_tables
from pepweave.messages import MESSAGE_TABLES
from pepweave.output.figures.canvas import house_style
from pepweave.output.figures.folder import all_plots
from tests.release.running import HERE, read_json

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("release")]

ANALYSES = [
    (config.stem, name)
    for config in sorted(HERE.glob("configs/*.yaml"))
    for name in yaml.safe_load(config.read_text(encoding="utf-8"))["analyses"]
]


def table_files(folder):
    return {path.stem: path for path in [*folder.glob("*.tsv"), *folder.glob("qc/*.tsv")]}


def differing(folder, result, scratch, variant=None):
    """The names of the tables whose files are not the same bytes."""
    files = table_files(folder)
    assert sorted(files) == sorted(result.variants[variant] if variant else result.tables)
    for name in files:
        result.save(name, scratch / name, variant=variant)
    return [name for name, file in files.items() if (scratch / name).read_bytes() != file.read_bytes()]


def figure_names(folder, analysis):
    if (index := folder / "figures/index.json").exists():
        return [entry["file"].removesuffix(".svg") for entry in read_json(index)]
    # The target `tables` draws nothing, so draw from its files as the rule would.
    files = {name: file for name, file in table_files(folder).items() if name not in ("distances", "abundances")}
    with house_style():
        return [
            plot.name for plot in all_plots(read_tables(files), kind=analysis.kind, settings=analysis.shown_settings)
        ]


@pytest.mark.parametrize(("config", "name"), ANALYSES)
def test_every_table_figure_and_message_is_the_workflows(study, config, name, tmp_path, monkeypatch):
    monkeypatch.chdir(study)
    settings = yaml.safe_load((study / f"{config}.yaml").read_text(encoding="utf-8"))
    if name not in settings["analyses"]:
        pytest.skip("this release's config has no such analysis")
    datasets = {each: pepweave.read(name=each, **keys) for each, keys in settings["datasets"].items()}
    keys, folder = settings["analyses"][name], study / config / name
    data = datasets[keys.pop("dataset", next(iter(datasets)))]
    keys["validation"] = {each: datasets[each] for each in keys.get("validation", ())}
    result = pepweave.analyze(data, seed=settings.get("seed", 1), **keys)

    assert differing(folder, result, tmp_path) == []
    assert sorted(result.variants) == sorted(path.name for path in folder.glob("variants/*"))
    for variant in result.variants:
        assert differing(folder / "variants" / variant, result, tmp_path, variant) == []
    if (folder / "model.parquet").exists():
        result.save("model", tmp_path / "model.parquet")
        assert (tmp_path / "model.parquet").read_bytes() == (folder / "model.parquet").read_bytes()

    told = pd.concat(pd.read_csv(file, sep="\t") for each in MESSAGE_TABLES for file in folder.glob(f"{each}.tsv"))
    checks = pd.read_csv(folder / "qc/warnings.tsv", sep="\t")
    expected = [*zip(told["level"], told["text"], strict=True), *(("warning", text) for text in checks["text"])]
    assert [(each.level, each.text) for each in result.messages] == expected
    assert list(result.figures) == figure_names(folder, result.analysis)
