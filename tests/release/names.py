"""The library's public names. `python -m tests.release.names NAMES.json ...` prints each use that no longer works."""

import ast
import inspect
import json
import sys
import warnings
from importlib import import_module
from inspect import Parameter
from operator import attrgetter
from pathlib import Path

_RUNS_THE_COMMAND = "pepweave.__main__"
_STARS = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}


def public_names(package):
    """For each module in the package's folder, the names that it defines or lists in `__all__`, and their methods.

    Functions and classes have their parameters, as in `path, *, kind, raw=`, where `=` stands for a default.
    """
    modules = {}
    for path in sorted(package.rglob("*.py")):
        name = ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")
        modules[name] = {} if name == _RUNS_THE_COMMAND else _names_in(import_module(name), path)
    return modules


def _names_in(module, path):
    names = dict.fromkeys(getattr(module, "__all__", ()))
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                names |= {each.id: None for each in ast.walk(target) if isinstance(each, ast.Name)}
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            members = node.body if isinstance(node, ast.ClassDef) else []
            methods = [f"{node.name}.{each.name}" for each in members if isinstance(each, ast.FunctionDef)]
            names |= {name: _parameters(attrgetter(name)(module)) for name in (node.name, *methods)}
    return {name: spelled for name, spelled in names.items() if not name.startswith("_") and "._" not in name}


def _parameters(thing):
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):  # a property, or a class with a built-in constructor
        return None
    words = []
    for each in parameters:
        if each.kind == Parameter.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        words.append(_STARS.get(each.kind, "") + each.name + ("" if each.default is Parameter.empty else "="))
    return ", ".join(words)


def takes_the_same_calls(before, now):
    """Whether a parameter list allows every call that an earlier one did. It may have more, if they are optional."""
    (old_order, old_keywords, old_stars), (order, keywords, stars) = _split(before), _split(now)
    old, new = old_order | old_keywords, order | keywords
    return (
        list(order)[: len(old_order)] == list(old_order)
        and set(old) <= set(new)
        and all(old.get(name, False) for name, required in new.items() if required)
        and old_stars <= stars
    )


def _split(spelled):
    """Whether each parameter is required, for the positional and the keyword-only ones; and which stars it has."""
    positional, keywords, stars = {}, {}, set()
    group = positional
    for word in filter(None, spelled.split(", ")):
        if word.startswith("*"):
            group = keywords
            stars |= set() if word == "*" else {word.count("*")}
        else:
            group[word.removesuffix("=")] = not word.endswith("=")
    return positional, keywords, stars


def losses(modules):
    for path, names in modules.items():
        if path == _RUNS_THE_COMMAND:
            continue
        try:
            module = import_module(path)
        except ImportError as error:
            yield f"{path} cannot be imported: {error}"
            continue
        for name, before in names.items():
            try:
                thing = attrgetter(name)(module)
            except AttributeError:
                yield f"{path}.{name} is gone"
                continue
            if before is not None and ((now := _parameters(thing)) is None or not takes_the_same_calls(before, now)):
                yield f"{path}.{name} took ({before}), and now takes ({now})"


if __name__ == "__main__":
    warnings.simplefilter("ignore", DeprecationWarning)
    for file in sys.argv[1:]:
        for loss in losses(json.loads(Path(file).read_text(encoding="utf-8"))):
            print(loss)
