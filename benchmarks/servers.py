"""Servers on loopback that last as long as a `with` block."""

import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

# Chromium then talks to these servers alone.
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_START_SECONDS = 90


@dataclass(frozen=True)
class Server:
    address: str
    process: psutil.Process
    log: Path


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def dashboard(folder: Path, *arguments: str, port: int | None = None) -> AbstractContextManager[Server]:
    """`altcore dashboard`, run in `folder`."""
    port = port or free_port()
    command = [str(Path(sys.executable).with_name("altcore")), "dashboard", *arguments]
    return running([*command, f"--port={port}", "--no-browser"], port, folder / f"dashboard-{port}.log")


@contextmanager
def running(command: Sequence[str], port: int, log: Path) -> Iterator[Server]:
    """Run a command in the log's folder, from when it listens on the port. Its own children end with it."""
    with log.open("w") as output:
        child = subprocess.Popen(command, cwd=log.parent, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    process = psutil.Process(child.pid)
    try:
        deadline = time.monotonic() + _START_SECONDS
        while not _listening(port):
            if child.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("The server did not start.")
            time.sleep(0.1)
        yield Server(f"http://127.0.0.1:{port}", process, log)
    except Exception as error:
        error.add_note(f"{log.name} ends:\n{log.read_text()[-3000:]}")
        raise
    finally:
        if child.poll() is None:
            for member in [*process.children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        child.wait()


def _listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0
