import json
from types import SimpleNamespace

import pytest

from pepweave.errors import InputError
from pepweave.io.storage.files import write_text
from pepweave.paths import file_identity
from pepweave.runtime.handover import carry_out
from pepweave.runtime.receipts import Receipt, recording


def test_a_job_that_fails_still_owns_its_files_but_has_no_stamp(tmp_path):
    with pytest.raises(ZeroDivisionError), recording(tmp_path, "rule/a", "stamp"):
        write_text("first", tmp_path / "a/one.txt")
        _ = 1 / 0
    with (tmp_path / ".pepweave/rule/a.jsonl").open("a") as file:
        file.write('{"file": "a/tw')  # as a kill leaves it
    receipt = Receipt.read(tmp_path, "rule/a")
    assert (receipt.stamp, list(receipt.files), receipt.holds("a/one.txt")) == (None, ["a/one.txt"], True)
    with recording(tmp_path, "rule/a", "stamp"):
        assert not (tmp_path / "a/one.txt").exists()
    assert Receipt.read(tmp_path, "rule/a").stamp == "stamp"


def test_a_receipt_reaches_no_file_outside_its_folder(tmp_path):
    write_text("mine", tmp_path / "data.tsv")
    Receipt(tmp_path / "results", "a", {"../data.tsv": file_identity(tmp_path / "data.tsv")}).save()
    Receipt.read(tmp_path / "results", "a").remove_files()
    assert (tmp_path / "data.tsv").exists()


def test_a_newer_receipt_is_refused(tmp_path):
    write_text(json.dumps({"format_version": 99}), tmp_path / ".pepweave/a.jsonl")
    with pytest.raises(InputError, match="a newer pepweave"):
        Receipt.read(tmp_path, "a")


@pytest.mark.parametrize(
    ("planned", "problem"),
    [
        ({"file_identities": {__file__: "other"}}, "changed during the run"),
        ({"input_stamps": {"b": "x"}}, "another run"),
    ],
)
def test_a_job_whose_input_changed_under_it_gets_no_stamp(planned, problem, tmp_path):
    order = {name: {} for name in ("settings", "readings", "user_files", "file_identities", "input_stamps")}
    order |= {"function": "gc:enable", "results": tmp_path, "key": "a", "stamp": "s", "described_by": []} | planned
    job = SimpleNamespace(params=SimpleNamespace(order=order, get={}.get), output=["unused"], threads=1)
    with pytest.raises(InputError, match=problem):
        carry_out(job)
    assert Receipt.read(tmp_path, "a").stamp is None
