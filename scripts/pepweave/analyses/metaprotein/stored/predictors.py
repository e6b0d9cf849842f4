"""A trained predictor and the tables of its cross-validation as one file."""

from dataclasses import asdict, fields
from pathlib import Path

from pepweave.analyses.metaprotein.predictor import Predictor
from pepweave.analyses.metaprotein.training import Trained
from pepweave.io.storage.arrays import read_arrays, write_arrays
from pepweave.matrix import Message


def write_trained(trained: Trained, path: str | Path) -> None:
    details = {"messages": [asdict(each) for each in trained.messages]}
    write_arrays(vars(trained.predictor) | trained.tables, path, kind="predictor", details=details)


def read_trained(path: str | Path) -> Trained:
    contents, details = read_arrays(path, kind="predictor")
    predictor = Predictor(**{each.name: contents.pop(each.name) for each in fields(Predictor)})
    return Trained(predictor, contents, tuple(Message(**each) for each in details["messages"]))
