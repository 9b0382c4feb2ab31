import gc
import threading
from functools import cache

import pytest
from streamlit.components.v2 import manifest_scanner

from altcore.ui import page_first
from altcore.ui.hosting import access

# Each AppTest would read every installed package's metadata again, which is an eighth of the pages' tests' time.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)


def pytest_collection_finish():
    """Full garbage collections then skip the libraries and the collected tests."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _own_server_state(monkeypatch):
    """What a server keeps for life must not outlast a test."""
    monkeypatch.setattr(access, "required", threading.Event())
    monkeypatch.setenv("ALTCORE_STUDY", "")


@pytest.fixture(autouse=True)
def _no_browser_to_wait_for(monkeypatch):
    monkeypatch.setattr(page_first, "PAUSE_SECONDS", 0)
