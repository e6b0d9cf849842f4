"""Write the tables behind a time course's plots of counts and examples."""

from typing import Any

from pepweave.design.series import Series
from pepweave.job import job
from pepweave.storage.files import read_tsv, write_tsv
from pepweave.storage.matrices import read_matrix
from pepweave.timecourse.illustrations import example_table, observation_count_table
from pepweave.timecourse.significance import TIME

snakemake: Any

with job(snakemake):
    files, settings = snakemake.input, snakemake.params.settings
    imputed = read_matrix(files.imputed)
    read, filtered, normalized = (
        read_matrix(files.get(role), samples=imputed.sample_names) for role in ("read", "filtered", "normalized")
    )
    course = Series.of(imputed.sample_names, settings["test"]["series"])
    write_tsv(observation_count_table(read, filtered, course), snakemake.output.observation_counts)
    tests = read_tsv(files.timecourse, text=("test",))
    hits = tests.loc[tests["test"].eq(TIME) & tests["significant"].eq(True), "id"].tolist()
    found = {name: read_tsv(files.get(name), text=("group", "replicate")) for name in ("members", "patterns")}
    examples = example_table(filtered, normalized, imputed, course, ids=hits, level=settings["level"], **found)
    write_tsv(examples, snakemake.output.examples)
