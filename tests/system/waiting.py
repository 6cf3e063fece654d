"""Waiting for other processes, with no fixed sleeps."""
import time


def eventually(check, seconds=60):
    """Calls `check` until it returns something true and raises no AssertionError."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            result = check()
            assert result, f"{check.__name__} did not come true in {seconds} s"
            return result
        except AssertionError:
            if time.monotonic() > deadline:
                raise
        time.sleep(0.05)
