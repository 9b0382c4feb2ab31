"""Starting the server, which keeps off the network and says where it is and who may come in."""

import ctypes
import gc
import os
import platform
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from streamlit import net_util
from streamlit.web import cli

from altcore.errors import StudyError, require
from altcore.paths import DASHBOARD
from altcore.ui.hosting import access, launch
from altcore.ui.hosting.access_rules import read_rules
from altcore.ui.hosting.host_guard import is_local
from altcore.ui.hosting.secrets_files import read_secrets

_M_ARENA_MAX = -8  # from glibc's malloc.h
_MANY_MODULES = 100


def serve(options: Sequence[str], sign_in: Path | None = None) -> None:
    """`streamlit run` with these options, in this process, until it is stopped."""
    if sign_in is not None:
        _check_secrets(sign_in)
        access.required.set()
        options = [*options, f"--secrets.files={sign_in.absolute()}"]
    stay_offline()
    cli.main(["run", str(DASHBOARD), *options], prog_name="streamlit")


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    stay_offline()
    _share_heaps()
    _spare_libraries_from_collection()
    print(f"ALT Workbench is at {launch.local_address()}\n{_audience()} Ctrl+C stops it.", flush=True)
    async with launch.open_browser(app):
        yield


def stay_offline() -> None:
    """Streamlit asks a public service for this computer's address, and has no setting against it.

    It does so for its welcome message, and whenever a request comes from an origin that it does not know.
    """
    for look_up in ("get_external_ip", "get_internal_ip"):
        require(
            hasattr(net_util, look_up),
            f"Streamlit {st.__version__} cannot be kept from looking up this computer's address, so the dashboard "
            "will not start. Install the version of Streamlit that ALT Workbench asks for.",
        )
        setattr(net_util, look_up, lambda: None)


def _share_heaps() -> None:
    """Every run of a page is a new thread. glibc spreads those over many heaps, each of which keeps its own slack."""
    if platform.libc_ver()[0] == "glibc" and "MALLOC_ARENA_MAX" not in os.environ:
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)


def _spare_libraries_from_collection() -> None:
    """A full garbage collection stops every session while it walks all objects, and most belong to libraries.

    Pages load those on first use, so what is alive after each large import is set aside for good.
    """
    loaded = 0

    def set_aside(phase: str, details: dict[str, int]) -> None:
        nonlocal loaded
        if phase == "stop" and details["generation"] == 2 and len(sys.modules) > loaded + _MANY_MODULES:
            loaded = len(sys.modules)
            gc.freeze()

    gc.callbacks.append(set_aside)


def _audience() -> str:
    try:
        if access.rules() is not None:
            return "Sign-in is on."
    except StudyError as error:
        return f"It is closed to everyone until its sign-in is mended. {error}"
    if is_local(st.get_option("server.address")):
        return "It listens on this computer only."
    return "Sign-in is off: anyone who can reach this computer can use it."


def _check_secrets(path: Path) -> None:
    require(path.suffix == ".toml", f"--sign-in takes a .toml file, not {str(path)!r}.")
    secrets = read_secrets([path])
    if secrets is None:
        raise StudyError(f"The secrets file {str(path)!r} does not exist.")
    read_rules(secrets)
