"""Run the benchmarks: all of them, or those named on the command line. A missed target is shown and is no error."""

import sys
from importlib import import_module
from pathlib import Path

import pytest

for file in sorted(Path(__file__).parent.glob("bench_*.py")):
    name = file.stem.removeprefix("bench_")
    if sys.argv[1:] and name not in sys.argv[1:]:
        continue
    print(f"\n{name}")
    try:
        for figure in import_module(f"tests.benchmarks.{file.stem}").run():
            bounds = {"at least": figure.at_least, "at most": figure.at_most}
            target = ", ".join(f"{word} {bound:g}" for word, bound in bounds.items() if bound is not None)
            verdict = f"[{target}: {'met' if figure.met else 'MISSED'}]" if target else ""
            print(f"  {figure.name}: {figure.value:.4g} {figure.unit} {verdict} {figure.detail}".rstrip(), flush=True)
    except pytest.skip.Exception as reason:
        print(f"  skipped: {reason}")
