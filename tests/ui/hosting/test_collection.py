"""The server keeps its libraries out of garbage collections, but not the sessions' work that comes after."""

import subprocess
import sys

SCRIPT = """
import gc, weakref
from altcore.ui.hosting import server

class Work:
    pass

server._spare_libraries_from_collection()
gc.collect()
work = Work()
work.itself, alive = work, weakref.ref(work)
gc.collect()
del work
gc.collect()
print(gc.get_freeze_count() > 10 * len(gc.get_objects()), alive() is None)
"""


def test_libraries_are_set_aside_and_later_garbage_is_still_freed():
    assert subprocess.check_output([sys.executable, "-c", SCRIPT], text=True).split() == ["True", "True"]
