"""A throwaway copy of this system, with no network but its own loopback, to install things in."""
import os
import signal
import subprocess
import tempfile

import pytest

from harness import need_tools

# Changes under these go to memory, and end with the sandbox.
SET_UP = """set -e
ip link set lo up
mount -t tmpfs -o mode=755 none "$0"
for folder in usr etc var; do
  mkdir "$0/$folder" "$0/$folder.work"
  mount -t overlay -o "lowerdir=/$folder,upperdir=$0/$folder,workdir=$0/$folder.work" none /$folder
done
mount -t tmpfs -o mode=755 none /run
echo ready
read -r _"""
PATH = "/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"


class Sandbox:
    def __init__(self, logs):
        need_tools("ip", "mount", "nsenter", "setpriv", "unshare")
        self.logs, self.started = logs, []
        self.folder = tempfile.TemporaryDirectory(prefix="hydrant-sandbox-")
        self.holder = subprocess.Popen(
            ["unshare", "--net", "--mount", "sh", "-c", SET_UP, self.folder.name],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        if self.holder.stdout.readline() != "ready\n":
            self.close()
            pytest.skip("needs the right to make namespaces and mount overlays")

    def start(self, script, user="root", environment=None):
        """Starts a shell script, whose standard output is a pipe."""
        log = self.logs / f"sandbox-{len(self.started)}.log"
        with open(log, "w") as errors:
            process = subprocess.Popen(
                ["nsenter", f"--target={self.holder.pid}", "--net", "--mount", "setpriv",
                 f"--reuid={user}", "--regid=nogroup", "--init-groups", "bash", "-ec", script],
                env={"PATH": PATH, **(environment or {})}, stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE, stderr=errors, text=True, start_new_session=True)
        process.log = log
        self.started.append(process)
        return process

    def run(self, *arguments, **options):
        """Runs a script, which must succeed, and returns its output."""
        process = self.start(*arguments, **options)
        output = process.communicate(timeout=600)[0]
        assert process.returncode == 0, output[-2000:] + process.log.read_text()[-2000:]
        return output

    def close(self):
        for process in reversed(self.started):
            if process.poll() is None:
                process.terminate()
                try:
                    process.wait(30)
                except subprocess.TimeoutExpired:
                    os.killpg(process.pid, signal.SIGKILL)
        self.holder.communicate()
        self.folder.cleanup()


def await_demo(process):
    """Returns what the demo printed up to its last line."""
    lines = []
    for line in process.stdout:
        lines.append(line)
        if "Ctrl-C" in line:
            return "".join(lines)
    raise AssertionError(process.log.read_text())
