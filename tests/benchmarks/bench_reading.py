"""Reading a simulated DIA-NN report, against pyarrow alone on the same columns. Each reading has its own process."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import csv

from tests.benchmarks.measure import Figure

ROOT = Path(__file__).resolve().parents[2]
ROWS = 10_000_000
PRECURSORS = 125_000
PER_RUN = 100_000
Q_VALUES = ("Q.Value", "PG.Q.Value", "Global.Q.Value", "Global.PG.Q.Value", "Lib.Q.Value", "Lib.PG.Q.Value")
USED = (
    *("Run", "Protein.Group", "Genes", "Modified.Sequence", "Stripped.Sequence", "Precursor.Id", "Precursor.Charge"),
    *("Precursor.Mz", "Proteotypic", "Decoy", "RT", "Precursor.Quantity", *Q_VALUES),
)
UNUSED = ("Precursor.Normalised", "PG.MaxLFQ", "Ms1.Area", "PEP", "RT.Start", "RT.Stop", "iRT", "Evidence")


def simulated_runs(rows):
    """A table for each run, which has four fifths of the precursors."""
    rng = np.random.default_rng(1)
    residues = rng.choice(list("ACDEFGHILMNPQSTVWY"), (PRECURSORS, 24))
    peptides = [
        "".join(row[:length]) + "K" for row, length in zip(residues, rng.integers(7, 24, PRECURSORS), strict=True)
    ]
    modified = [peptide.replace("C", "C(UniMod:4)") for peptide in peptides]
    charges, proteins = rng.integers(2, 5, PRECURSORS), rng.integers(0, 9000, PRECURSORS)
    library = pa.table(
        {
            "Protein.Group": [f"P{protein:05}" for protein in proteins],
            "Protein.Names": [f"N{protein}_HUMAN" for protein in proteins],
            "Genes": [f"GENE{protein}" for protein in proteins],
            "Modified.Sequence": modified,
            "Stripped.Sequence": peptides,
            "Precursor.Id": [f"{sequence}{charge}" for sequence, charge in zip(modified, charges, strict=True)],
            "Precursor.Charge": charges,
            "Precursor.Mz": rng.uniform(400, 1200, PRECURSORS).astype("f4"),
            "Proteotypic": (rng.random(PRECURSORS) < 0.95).astype(int),
            "Decoy": np.zeros(PRECURSORS, int),
        }
    ).sort_by("Precursor.Id")
    for run in range(rows // PER_RUN):
        table = library.take(np.sort(rng.choice(PRECURSORS, PER_RUN, replace=False)))
        table = table.add_column(0, "Run", pa.repeat(f"20240101_study_sample_{run:03}", PER_RUN))
        numbers = {name: rng.uniform(0, 0.0101, PER_RUN) for name in Q_VALUES}
        numbers |= {name: rng.lognormal(13, 2, PER_RUN) for name in ("Precursor.Quantity", *UNUSED)}
        for name, values in (numbers | {"RT": rng.uniform(5, 90, PER_RUN)}).items():
            table = table.append_column(name, pa.array(values.astype("f4")))
        yield table


def write_report(path, rows):
    runs = simulated_runs(rows)
    first = next(runs)
    options = csv.WriteOptions(delimiter="\t", quoting_style="none", quoting_header="none")
    is_text = path.suffix == ".tsv"
    with (
        csv.CSVWriter(path, first.schema, write_options=options)
        if is_text
        else pq.ParquetWriter(path, first.schema) as writer
    ):
        writer.write_table(first)
        for table in runs:
            writer.write_table(table)


def rows_by_pyarrow(path, *, streaming):
    """Streaming keeps nothing, so it is faster than reading the table, above all where fresh memory is slow to get."""
    if path.endswith(".tsv"):
        options = {
            "parse_options": csv.ParseOptions(delimiter="\t"),
            "convert_options": csv.ConvertOptions(include_columns=USED),
        }
        return sum(map(len, csv.open_csv(path, **options))) if streaming else len(csv.read_csv(path, **options))
    file = pq.ParquetFile(path, pre_buffer=False)
    return sum(map(len, file.iter_batches(PER_RUN, columns=USED))) if streaming else len(file.read(columns=USED))


def read_here(reader, path):
    """Prints the seconds, without the imports, and the process's peak memory in GB."""
    import resource

    from pepweave.io.readers.dispatch import read_export
    from pepweave.io.readers.export import ReadOptions

    start = time.perf_counter()
    if reader == "ours":
        rows = read_export(path, ReadOptions()).removals[0].kept
    else:
        rows = rows_by_pyarrow(path, streaming=reader == "streaming")
    seconds = time.perf_counter() - start
    print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9, rows]))


def in_own_process(*arguments):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join((str(ROOT), str(ROOT / "scripts")))}
    command = [sys.executable, __file__, *map(str, arguments)]
    return subprocess.run(command, env=environment, check=True, capture_output=True, text=True).stdout


def measure(path, rows, readers, repeats=2):
    """Each reader's best time and largest memory. They take turns, so that a busy machine slows them alike."""
    in_own_process("write", path, rows)
    results = np.array([[json.loads(in_own_process(each, path)) for each in readers] for _ in range(repeats)])
    path.unlink()
    assert (results[..., 2] == rows).all()
    return zip(results[..., 0].min(axis=0), results[..., 1].max(axis=0), strict=True)


def run():
    for kind, suffix in (("text", ".tsv"), ("Parquet", ".parquet")):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"report{suffix}")
            [(small_time, small_memory)] = measure(path, ROWS // 5, ["ours"])
            (ours, memory), (whole, _), (streaming, _) = measure(path, ROWS, ["ours", "whole", "streaming"])
        name = f"DIA-NN report of 10 million rows, {kind}"
        for unit, theirs in (("x pyarrow", whole), ("x pyarrow streaming", streaming)):
            yield Figure(f"{name}: time", ours / theirs, unit, at_most=2, detail=f"{ours:.3g} s against {theirs:.3g} s")
        yield Figure(f"{name}: memory", memory, "GB", at_most=2)
        yield Figure(f"{name}: time over that of 2 million", ours / small_time, "x", at_most=5)
        yield Figure(f"{name}: memory over that of 2 million", memory / small_memory, "x", at_most=5)


if __name__ == "__main__":
    if sys.argv[1] == "write":
        write_report(Path(sys.argv[2]), int(sys.argv[3]))
    else:
        read_here(*sys.argv[1:])
