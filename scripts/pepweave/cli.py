"""The `pepweave` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from pepweave import __version__
from pepweave.errors import InputError
from pepweave.paths import WORKFLOW

DEFAULT_CONFIG = "config/config.yaml"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="pepweave", description="Statistics of quantitative proteomics.")
    parser.add_argument("--version", action="version", version=f"pepweave {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser(
        "run", add_help=False, help=f"run the workflow on {DEFAULT_CONFIG}; further arguments go to Snakemake"
    )
    _, rest = parser.parse_known_args(arguments)
    try:
        command = snakemake_command(rest)
    except InputError as error:
        sys.exit(f"Error: {error}")
    os.execv(sys.executable, command)


def snakemake_command(arguments: Sequence[str]) -> list[str]:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+")
    parser.add_argument("--config", "-C", nargs="*")
    parser.add_argument("--directory", "-d", default=".")
    parser.add_argument("--cores", "-c", nargs="?", const="all")
    parser.add_argument("--profile")
    parser.add_argument("--help", "-h", action="store_true")
    given, _ = parser.parse_known_args(arguments)
    if not (given.configfile or given.config or given.help or Path(given.directory, DEFAULT_CONFIG).is_file()):
        raise InputError(f"there is no {DEFAULT_CONFIG} here. Write one, or name a config with --configfile.")
    cores = [] if given.cores or given.profile else ["--cores", "all"]
    return [sys.executable, "-m", "snakemake", *cores, "--snakefile", str(WORKFLOW / "Snakefile"), *arguments]
