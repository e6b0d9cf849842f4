"""The `pepweave` command."""

import argparse
import json
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

from pepweave import __version__
from pepweave.errors import InputError
from pepweave.paths import CONFIG_FILES, DEFAULT_CONFIG, WORKFLOW


def main(arguments: Sequence[str] | None = None) -> None:
    parser = _parser()
    given, rest = parser.parse_known_args(arguments)
    try:
        if given.command == "run":
            return _run(rest)
        print(*_init(parser.parse_args(arguments)), sep="\n")
    except InputError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error.filename}: {error.strerror}. Mend that and run again.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pepweave", description="Statistics of quantitative proteomics.")
    parser.add_argument("--version", action="version", version=f"pepweave {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser(
        "run", add_help=False, help=f"run the workflow on {DEFAULT_CONFIG}; further arguments go to Snakemake"
    )
    init = commands.add_parser("init", help="read an export, and write a config and a sample sheet to fill in")
    init.add_argument("exports", metavar="EXPORT", nargs="+", help="a search engine's export, or several")
    init.add_argument("folder", metavar="DIR", type=Path, help="the study's folder")
    init.add_argument(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help="a key of the dataset, such as scale=log2 or 'columns={protein: Accession}'; may be repeated",
    )
    return parser


def _run(arguments: Sequence[str]) -> None:
    """In this process, which has imported Snakemake already to see what sets the cores."""
    import snakemake.cli

    sys.argv = snakemake_command(arguments)[2:]
    snakemake.cli.main()


def _init(given: argparse.Namespace) -> list[str]:
    import yaml

    from pepweave.plan.starter.project import start_project

    options = {}
    for setting in given.set:
        key, _, value = setting.partition("=")
        try:
            options[key] = yaml.safe_load(value) if value.startswith("{") else value
        except yaml.YAMLError as error:
            raise InputError(f'"{value}" is not valid YAML. Write it as in {{protein: Accession}}.') from error
    return start_project(given.exports, given.folder, options)


def snakemake_command(arguments: Sequence[str]) -> list[str]:
    """Config files are handed to the workflow by name, so that it and not Snakemake decodes them."""
    parser = argparse.ArgumentParser(prog="pepweave run", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[])
    parser.add_argument("--config", "-C", nargs="*", action="extend", default=[])
    parser.add_argument("--directory", "-d")
    parser.add_argument("--cores", "-c", nargs="?", const="all")
    parser.add_argument("--profile", action="append", default=[])
    given, rest = parser.parse_known_args(arguments)
    # `--configfile study.yaml tables` would take the target for a second file.
    files = given.configfile[:1] + [name for name in given.configfile[1:] if name not in ("all", "tables")]
    targets = given.configfile[len(files) :]
    if not (
        files or given.config or {"-h", "--help"} & set(rest) or Path(given.directory or "", DEFAULT_CONFIG).is_file()
    ):
        raise InputError(f"there is no {DEFAULT_CONFIG} here. Make one with `pepweave init`, or use --configfile.")
    if files:
        names = [str(Path(name).absolute()) for name in files] if given.directory else files
        given.config.append(f"{CONFIG_FILES}={json.dumps(names, ensure_ascii=False)}")
    options = {
        "--snakefile": str(WORKFLOW / "Snakefile"),
        "--cores": given.cores,
        "--directory": given.directory,
    }
    passed = [word for option, value in options.items() if value for word in (option, value)]
    passed += [word for name in given.profile for word in ("--profile", _profile(name))]
    config = ["--config", *given.config] if given.config else []
    words = [*config, *passed, *targets, *rest]
    if not given.cores and _lacks_cores(words):
        words = ["--cores", "all", *words]
    return [sys.executable, "-m", "snakemake", *words]


def _lacks_cores(words: list[str]) -> bool:
    """Whether this is a local run with no limit. Only Snakemake's parser knows every spelling and every profile."""
    from snakemake.cli import parse_args
    from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

    try:
        with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
            parsed = parse_args(words)[1]
        is_local = ExecutorPluginRegistry().get_plugin(parsed.executor or "local").common_settings.local_exec
    except (Exception, SystemExit):  # Snakemake will meet the same fault, and say what it is
        return False
    return bool(is_local) and parsed.cores is None and parsed.jobs is None


def _profile(name: str) -> str:
    """The user's own profile of that name, wherever Snakemake would find it or in `profiles/`, and else ours."""
    from snakemake.cli import get_profile_dir

    path = Path(name)
    if path.parent not in (Path(), Path("profiles")) or get_profile_dir(name):
        return name
    folders = (Path("profiles", path.name), WORKFLOW / "profiles" / path.name)
    return next((str(folder) for folder in folders if folder.is_dir()), name)
