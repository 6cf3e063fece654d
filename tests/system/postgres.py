"""PostgreSQL servers of the tests' own, on Unix sockets."""
import itertools
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from waiting import eventually

USER = "postgres" if os.geteuid() == 0 else None  # PostgreSQL refuses root


def program(name):
    found = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return found[-1] if found else shutil.which(name)


def run(name, *arguments, **options):
    return subprocess.run([program(name), *map(str, arguments)], user=USER, cwd="/", check=True,
                          capture_output=True, text=True, **options).stdout.strip()


def url_of(database, *servers):
    hosts = ",".join(str(server.folder) for server in servers)
    return f"postgresql:///{database}?user=test&host={hosts}"


class Postgres:
    def __init__(self, replica_of=None):
        self.folder = Path(tempfile.mkdtemp(prefix="hydrant-test-"))
        self.data = self.folder / "data"
        self.numbers = itertools.count()
        if USER:
            shutil.chown(self.folder, USER)
        if replica_of:
            run("pg_basebackup", "-h", replica_of.folder, "-U", "test", "-D", self.data,
                "--write-recovery-conf", "--checkpoint=fast", "--no-sync")
        else:
            run("initdb", "-D", self.data, "-U", "test", "--auth=trust", "--encoding=UTF8",
                "--no-locale", "--no-sync")
        self.start()

    def start(self):
        def is_ready():
            if self.process is None or self.process.poll() is not None:
                self.process = subprocess.Popen(
                    [program("postgres"), "-D", self.data, "-k", self.folder, "-h", ""],
                    user=USER, cwd="/", stderr=subprocess.DEVNULL)
            return subprocess.run([program("pg_isready"), "-q", "-h", self.folder]).returncode == 0

        self.process = None
        eventually(is_ready)

    def crash(self):
        """Ends the server and every session at once, with no checkpoint."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def promote(self):
        run("pg_ctl", "promote", "-D", self.data)

    def remove(self):
        self.crash()
        shutil.rmtree(self.folder)

    def sql(self, text, database="postgres"):
        return run("psql", "-XqAt", "-v", "ON_ERROR_STOP=1", "-h", self.folder, "-U", "test",
                   database, input=text)

    def new_database(self):
        name = f"hydrant{next(self.numbers)}"
        self.sql(f"CREATE DATABASE {name}")
        return name
