"""Small files in the makers' formats, and a mirror on loopback that serves them, well or badly."""

import gzip
import os
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

GAF, OBO, TABLE = "HUMAN-uniprot.gaf.gz", "go-basic.obo", "UniProt2Reactome_All_Levels.txt"
ONTOLOGY = """format-version: 1.2
data-version: releases/2025-01-01

[Term]
id: GO:0000001
name: process
namespace: biological_process

[Term]
id: GO:0000002
name: repair: of DNA
namespace: biological_process
alt_id: GO:0000092
is_a: GO:0000001 ! process

[Term]
id: GO:0000003
name: excision
namespace: biological_process
relationship: part_of GO:0000002 ! repair

[Term]
id: GO:0000004
name: regulation of repair
namespace: biological_process
is_a: GO:0000001 {source="x"} ! process
relationship: regulates GO:0000002 ! repair
relationship: has_part GO:0000003 ! excision

[Term]
id: GO:0000005
name: obsolete thing
is_obsolete: true

[Typedef]
id: part_of
name: part of
is_a: overlaps
"""


def gaf_line(accession, term, qualifier="involved_in", symbol=None):
    cells = ["UniProtKB", accession, symbol or f"g{accession}", qualifier, f"GO:{term:07}", "PMID:1", "IDA", "", "P"]
    return "\t".join([*cells, "A protein", "", "protein", "taxon:9606", "20250101", "UniProt", "", ""]) + "\n"


def reactome_line(accession, number, name, species="Homo sapiens"):
    pathway = f"R-{'HSA' if species == 'Homo sapiens' else 'MMU'}-{number}"
    return f"{accession}\t{pathway}\thttps://example.org/#/{pathway}\t{name}\tTAS\t{species}\n"


def makers_files(first, second):
    """Both collections, each with one set of the `first` proteins and one of the `second`."""
    lines = [*(gaf_line(each, 3) for each in first), *(gaf_line(each, 4) for each in second)]
    table = [reactome_line(each, at, f"Pathway {at}") for at, own in enumerate([first, second], 1) for each in own]
    return {
        GAF: gzip.compress("".join(["!gaf-version: 2.2\n", *lines]).encode(), mtime=0),
        OBO: ONTOLOGY.encode(),
        TABLE: "".join(table).encode(),
        "version": b"91",
    }


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, self.path.rpartition("/")[2]
        server.asked.append(self.path)
        body, fault = server.files.get(name), server.fault
        if body is None or fault == "error":
            return self.send_error(503 if body else 404)
        body = b"<!DOCTYPE html>\n<html>Please log in</html>\n" if fault == "page" else body
        head, unsized = b"HTTP/1.0 200 OK\r\nContent-Length: %d\r\n\r\n" % len(body), b"HTTP/1.0 200 OK\r\n\r\n"
        at_once, slowly = {
            "hang": (b"", [b""] * 500),
            "trickle": (head, [body[at : at + 1] for at in range(len(body))]),
            "slow_headers": (b"HTTP/1.0 200 OK\r\nX: ", [b"x"] * 500),
            "cut": (head + body[:-20], []),
            "cut_unsized": (unsized + body[:-5], []),
            "cut_chunked": (b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nfffff\r\n" + body, []),
            "empty": (unsized, []),
            "unsized": (unsized + body, []),
        }.get(fault, (head + body, []))
        with suppress(OSError):
            self.wfile.write(at_once)
            for piece in slowly:
                if server.closing.wait(0.05):
                    break
                self.wfile.write(piece)
        return None

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(files, cache):
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server, pytest.MonkeyPatch.context() as patch:
        server.files, server.fault, server.asked, server.closing = files, None, [], threading.Event()
        server.address = f"http://127.0.0.1:{server.server_port}"
        for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
            patch.delenv(name)
        patch.setenv("PEPWEAVE_MIRROR", server.address)
        patch.setenv("PEPWEAVE_CACHE", str(cache))
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
