"""Runs of the real workflow without the imports, which are most of a small job's time.

A server imports the large libraries once, and forks for each run and for each job. It imports nothing of pepweave, so
every fork loads that afresh. Tests of processes themselves, such as installs and limits, do not use it.
"""

import atexit
import gc
import json
import os
import runpy
import select
import socket
import socketserver
import subprocess
import sys
import tempfile
import traceback
from functools import cache
from importlib import import_module

_LIBRARIES = (
    *("pandas", "pyarrow.parquet", "pyarrow.compute", "pyarrow.csv", "scipy.special", "scipy.sparse", "scipy.linalg"),
    *("scipy.cluster.hierarchy", "matplotlib.figure", "matplotlib.backends.backend_agg", "jinja2", "jsonschema"),
    *("formulaic", "h5py", "threadpoolctl", "xlsxwriter", "snakemake.cli", "snakemake.script", "snakemake.workflow"),
)


def run(arguments, folder):
    """The exit code of `python -m pepweave` with these arguments, and all that it prints."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output, start(arguments, folder, output) as process:
        code = process.wait()
        output.seek(0)
        return code, output.read()


def start(arguments, folder, output):
    return Forked(_server(), {"arguments": arguments, "folder": str(folder)}, output.fileno())


class Forked:
    """A fork of the server. A run leads a process group of its own, which its jobs join."""

    def __init__(self, address, request, output):
        self.connection = socket.socket(socket.AF_UNIX)
        self.connection.connect(address)
        socket.send_fds(self.connection, [b"."], [output])
        self.connection.sendall(json.dumps(request | {"environment": dict(os.environ)}).encode() + b"\n")
        self.pid = int(self.connection.recv(10, socket.MSG_WAITALL))

    def wait(self, seconds=None):
        """Its exit code, or None if it still runs after so long."""
        if not select.select([self.connection], [], [], seconds)[0]:
            return None
        return int(self.connection.recv(1, socket.MSG_PEEK) or 1)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.wait()
        self.connection.close()


@cache
def _server():
    server = subprocess.Popen([sys.executable, "-P", __file__], stdout=subprocess.PIPE, text=True)
    atexit.register(lambda: (server.terminate(), server.communicate()))
    return server.stdout.readline().strip()


class _Fork(socketserver.StreamRequestHandler):
    def handle(self):
        (output,) = socket.recv_fds(self.connection, 1, 1)[1]
        request = json.loads(self.rfile.readline())
        os.setpgid(0, request.get("group", 0))
        self.wfile.write(b"%10d" % os.getpid())
        os.dup2(output, 1)
        os.dup2(output, 2)
        os.chdir(request["folder"])
        os.environ.clear()
        os.environ.update(request["environment"])
        try:
            code = (self._job if "script" in request else self._workflow)(request)
        except SystemExit as end:
            if isinstance(code := end.code, str):
                print(code, file=sys.stderr)
        except BaseException:
            traceback.print_exc()
            code = 1
        atexit._run_exitfuncs()
        sys.stdout.flush()
        sys.stderr.flush()
        self.wfile.write(b"1" if code else b"0")

    def _job(self, request):
        import_module("threadpoolctl").threadpool_limits(request["threads"])
        runpy.run_path(request["script"], run_name="__main__")

    def _workflow(self, request):
        def execute_script(script, fname, edit=False):
            job = {"script": str(fname), "threads": script.threads, "folder": request["folder"]}
            with Forked(self.server.server_address, job | {"group": os.getpid()}, 2) as process:
                if code := process.wait():
                    raise subprocess.CalledProcessError(code, fname)

        import_module("snakemake.script").PythonScript.execute_script = execute_script
        import_module("pepweave.cli").main(request["arguments"])


class _Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
    request_queue_size = 64


if __name__ == "__main__":
    for name in _LIBRARIES:
        import_module(name)
    gc.freeze()
    with _Server(f"{tempfile.mkdtemp()}/socket", _Fork) as listening:
        print(listening.server_address, flush=True)
        listening.serve_forever()
