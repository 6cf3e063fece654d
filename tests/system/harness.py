"""Where the system tests find the program and the public data sets, and how they run it."""
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
HYDRANT = Path(os.environ.get("HYDRANT_BINARY", ROOT / "build" / "hydrant"))
SHARED = Path(os.environ.get("HYDRANT_SHARED", ROOT.parent / "shared"))

# For builds with sanitizers: a finding gets an exit status that the program never gives. gRPC's own
# locks are invisible to the thread sanitizer, as Debian does not instrument it.
os.environ.setdefault("ASAN_OPTIONS", "exitcode=66")
os.environ.setdefault("UBSAN_OPTIONS", "exitcode=66")
os.environ.setdefault("LSAN_OPTIONS", f"suppressions={ROOT}/tests/system/leaks.supp")
os.environ.setdefault("TSAN_OPTIONS", "exitcode=66:ignore_noninstrumented_modules=1")


def shared(relative):
    """A file that the project may not redistribute. Without it, the test skips."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"needs {relative}: set HYDRANT_SHARED to the folder that has it")
    return path


def need_tools(*names):
    """Without one of these programs the test skips, which in CI is a failure."""
    for name in names:
        if not shutil.which(name):
            pytest.skip(f"needs {name}: run scripts/setup test")


def hydrant(*arguments, timeout=120, **options):
    """Runs one command to its end."""
    return subprocess.run([HYDRANT, *map(str, arguments)], capture_output=True, text=True,
                          timeout=timeout, **options)
