import hashlib
from concurrent.futures import ThreadPoolExecutor

import pytest

from pepweave.io.gene_sets import download
from pepweave.io.gene_sets.cache import fetch_gene_sets
from pepweave.io.gene_sets.catalogue import MAKERS
from tests.io.gene_sets.makers import GAF, OBO, TABLE, makers_files, serving

FAULTS = {
    "error": "error 503",
    "page": "web page",
    "empty": "something else",
    "cut": "cut short",
    "cut_unsized": "cut short|something else",
    "cut_chunked": "cut short",
    **dict.fromkeys(["hang", "trickle", "slow_headers"], "little or nothing for 0.2 s"),
}


@pytest.fixture
def mirror(tmp_path):
    with serving(makers_files(["A", "B"], ["C"]), tmp_path) as server:
        yield server


def fetch(collection="go", organism="human", **keys):
    return fetch_gene_sets(collection=collection, organism=organism, **keys)["sets"]


def test_no_test_is_given_a_makers_address():
    every = [address for maker in MAKERS.values() for address in (*maker.files, maker.release) if address]
    assert all(download.mirrored(address).startswith("file://") for address in every)


def test_a_collection_is_downloaded_once_even_by_runs_at_the_same_time(mirror):
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(fetch, ["go"] * 4)
    assert [*others, fetch()] == [first] * 4
    host = "/current.geneontology.org"
    assert mirror.asked == [f"{host}/annotations/gaf/{GAF}", f"{host}/ontology/{OBO}"]
    assert (first.name, first.release, len(first.sets)) == ("go", "2025-01-01", 4)
    assert first.origin["files"][GAF]["sha256"] == hashlib.sha256(mirror.files[GAF]).hexdigest()


@pytest.mark.parametrize("collection", MAKERS)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_failed_download_leaves_nothing_and_is_tried_again(mirror, tmp_path, monkeypatch, collection, fault):
    mirror.fault = fault
    with monkeypatch.context() as patch:
        if "little" in FAULTS[fault]:
            patch.setenv("PEPWEAVE_DOWNLOAD_TIMEOUT", "0.2")
        failed = fetch(collection)
    assert any(words in failed.failure for words in FAULTS[fault].split("|")), failed.failure
    assert [path.name for path in tmp_path.glob("gene_sets/*/*")] == [".lock"]
    mirror.fault = None
    assert fetch(collection).sets


@pytest.mark.parametrize("fault", [None, "unsized"])
def test_a_file_past_the_limit_is_refused(mirror, monkeypatch, fault):
    mirror.fault = fault
    monkeypatch.setattr(download, "MOST_BYTES", 50)
    assert "limit of 50 bytes" in fetch().failure


def test_a_damaged_copy_is_replaced(mirror, tmp_path):
    first = fetch("reactome")
    next(tmp_path.rglob(TABLE)).write_bytes(mirror.files[TABLE].partition(b"\n")[2])
    assert fetch("reactome").sets == first.sets
    assert first.release == "91"


def test_reactome_is_used_without_its_release_number(mirror):
    del mirror.files["version"]
    assert fetch("reactome").release.startswith("current on 20")


def test_a_copy_that_is_asked_for_is_used_or_said_to_be_gone(mirror, tmp_path, monkeypatch):
    old, files = fetch(), mirror.files
    mirror.files = makers_files(["A"], ["D"])
    next(tmp_path.rglob("current")).unlink()
    assert fetch().sets != old.sets
    assert fetch(copy=old.origin["copy"]) == old
    monkeypatch.setenv("PEPWEAVE_CACHE", str(tmp_path / "other"))
    assert "the maker now has another copy" in fetch(copy=old.origin["copy"]).failure
    mirror.files = files
    assert fetch(copy=old.origin["copy"]).sets == old.sets


def test_a_proxy_is_used(mirror, monkeypatch):
    monkeypatch.setenv("http_proxy", mirror.address)
    assert fetch().sets
    assert mirror.asked[0].startswith("http://")  # only a proxy is sent the whole address


def test_a_cache_that_cannot_be_written_is_named(mirror, tmp_path):
    (tmp_path / "gene_sets").write_text("")
    assert "PEPWEAVE_CACHE" in fetch().failure
