"""A limit on the size of files stands in for a full disk."""

import os
import subprocess
import sys

import pytest

from tests.helpers import ROOT

WRITE_UNDER_LIMITS = """
import errno, gc, os, resource, sys
from pathlib import Path
import numpy as np, pandas as pd

folder, rng = Path("out"), np.random.default_rng(0)
table = pd.DataFrame(rng.random((400, 5)), columns=list("abcde"))
{setup}
write()
sizes = {{path: path.stat().st_size for path in folder.iterdir()}}
failures = 0
for limit in [0, 100, *np.geomspace(500, 8 * max(sizes.values()), 12).astype(int), *(n - 1 for n in sizes.values())]:
    for path in folder.iterdir():
        path.unlink()
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
    try:
        write()
    except OSError as error:
        failures += 1
        assert (error.errno, error.strerror) == (errno.EFBIG, os.strerror(errno.EFBIG)), repr(error)
        assert Path(error.filename or "") in sizes, (limit, error.filename)
    gc.collect()
    assert all(sizes.get(path) == path.stat().st_size for path in folder.iterdir()), (limit, os.listdir(folder))
    assert not os.listdir("temp"), limit
assert failures > 3
"""
WRITERS = {
    "workbook": """
from pepweave.output.publishing.workbook import write_workbook
table.to_csv("table.tsv", sep="\\t", index=False)
tables = [{"analysis": name, "table": "differential", "path": "table.tsv", "file": "table.tsv"} for name in "ab"]
write = lambda: write_workbook(tables, folder / "results.xlsx")
""",
    "parquet": """
import pyarrow as pa
from pepweave.io.storage.parquet import write_stored
write = lambda: write_stored(pa.table(table), folder / "step.parquet", kind="matrix", details={})
""",
    "figures": """
from types import SimpleNamespace
from matplotlib.figure import Figure
from pepweave.output.figures import folder as figures
figure = Figure(figsize=(2, 2))
figure.figimage(rng.random((20, 20)))
figure.add_subplot().plot(table["a"][:50])
plot = SimpleNamespace(figure=figure, name="plot", section="", contrast="", title="", caption="")
figures.all_plots = lambda *_, **__: [plot]
write = lambda: figures.write_figures({}, folder, analysis_type="test", settings={})
""",
}


def run_script(script, folder):
    (folder / "temp").mkdir()
    env = os.environ | {"PYTHONPATH": str(ROOT / "scripts"), "TMPDIR": str(folder / "temp")}
    done = subprocess.run([sys.executable, "-B", "-c", script], cwd=folder, env=env, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr


@pytest.mark.parametrize("writer", WRITERS)
def test_a_writer_names_its_file_and_leaves_nothing_behind(writer, tmp_path):
    run_script(WRITE_UNDER_LIMITS.format(setup=WRITERS[writer]), tmp_path)


UNPACK_UNDER_A_LIMIT = """
import gzip, resource
from pathlib import Path
import pandas as pd
from pepweave.errors import InputError
from pepweave.io.tables.sources import TableFile

Path("table.parquet.gz").write_bytes(gzip.compress(pd.DataFrame({"a": range(1000)}).to_parquet()))
resource.setrlimit(resource.RLIMIT_FSIZE, (100, resource.RLIM_INFINITY))
try:
    TableFile("table.parquet.gz").on_disk()
except InputError as error:
    assert "table.parquet.gz" in str(error) and "TMPDIR" in str(error), error
else:
    raise AssertionError("it was unpacked")
"""


def test_an_input_with_no_room_to_be_unpacked_is_not_called_damaged(tmp_path):
    run_script(UNPACK_UNDER_A_LIMIT, tmp_path)
    assert not list((tmp_path / "temp").iterdir())
