"""What is acknowledged is stored, a backup does no harm, and a sick database shows."""
import contextlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from harness import hydrant
from postgres import USER, Postgres, url_of
from stack import ANY_PORT, Api, Client, Process, Stack, as_stored, network, vpn_between
from waiting import eventually

NewServer = Callable[..., Postgres]

PAIR = network(("A", "B", 1000))
WAITING_FOR_REPLICA = "FROM pg_stat_activity WHERE wait_event = 'SyncRep'"


def readiness(controller: Process) -> int:
    return Client(controller.api.address).call("GET", "/readyz").status


def configure(server: Postgres, name: str, value: str) -> None:
    server.sql(f"ALTER SYSTEM SET {name} = '{value}'; SELECT pg_reload_conf()")
    eventually(lambda: server.sql(f"SHOW {name}") == value)


def test_a_backup_of_the_wrong_database_changes_nothing(
        stack: Stack, postgres: Postgres, tmp_path: Path) -> None:
    backup = tmp_path / "today.hydrant"
    backup.write_text("the good one")

    def refusal(*storage: object) -> str:
        result = hydrant("backup", backup, *storage)
        assert result.returncode != 0
        assert backup.read_text() == "the good one"
        return result.stderr

    assert f"'{stack.database}' has no tables" in refusal(*stack.storage)
    tables = "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"
    assert postgres.sql(tables, stack.database) == "0"

    stack.start_controller().controller.stop()
    assert "no topology" in refusal(*stack.storage)
    postgres.sql("INSERT INTO migrations (version) VALUES (999)", stack.database)
    assert "schema version 999" in refusal(*stack.storage)

    cluster = tmp_path / "unused/postgres"
    cluster.mkdir(parents=True)
    assert "there is no database" in refusal("--data", cluster.parent)
    assert list(cluster.iterdir()) == []


def test_a_backup_is_taken_from_a_replica_by_a_role_that_may_only_read(
        private_stack: Stack, own_postgres: NewServer, tmp_path: Path) -> None:
    primary = own_postgres()
    private_stack.storage += ["--database", url_of("postgres", primary)]
    api = private_stack.use(PAIR).start_controller().api
    created = api.expect(201, "POST", "/vpns", vpn_between("acme", "AB", 10))
    private_stack.controller.stop()
    primary.sql("CREATE ROLE reader LOGIN IN ROLE pg_read_all_data;"
                "ALTER ROLE reader SET bytea_output = escape")
    replica = own_postgres(replica_of=primary)

    backup = tmp_path / "today.hydrant"
    url = url_of("postgres", replica).replace("user=test", "user=reader")
    taken = hydrant("backup", backup, "--database", url)
    assert taken.returncode == 0, taken.stderr
    private_stack.storage = ["--database", url_of(primary.new_database(), primary)]
    assert hydrant("restore", backup, *private_stack.storage).returncode == 0
    (restored,) = private_stack.start_controller().api.vpns()
    assert as_stored(restored) == as_stored(created)


@pytest.mark.parametrize("default", ["on", "remote_write", "local", "off"])
def test_a_commit_waits_for_the_replica_and_is_in_doubt_if_that_is_cancelled(
        private_stack: Stack, own_postgres: NewServer, default: str) -> None:
    server = own_postgres()
    configure(server, "synchronous_commit", default)
    configure(server, "client_min_messages", "error")
    private_stack.storage += ["--database", url_of("postgres", server)]
    api = private_stack.use(PAIR).start_controller().api
    api.expect(201, "POST", "/vpns", vpn_between("before", "AB", 1))
    configure(server, "synchronous_commit", "local")
    configure(server, "synchronous_standby_names", "away")

    def create() -> int:
        reply = api.call("POST", "/vpns", vpn_between("acme", "AB", 1), {"Idempotency-Key": "1"})
        details.append(reply.json.get("detail"))
        return reply.status

    details: list[str] = []
    with ThreadPoolExecutor() as background:
        waiting = background.submit(create)
        eventually(lambda: server.sql(f"SELECT pg_cancel_backend(pid) {WAITING_FOR_REPLICA}"))
        assert waiting.result() == 503
    assert "in doubt" in details[0]

    # The VPN is on the primary, but a repeat must not succeed until the replica has it too.
    eventually(lambda: server.sql(f"SELECT pid {WAITING_FOR_REPLICA}"))
    assert (create(), readiness(private_stack.controller)) == (503, 503)
    configure(server, "synchronous_standby_names", "")
    eventually(lambda: create() == 201)
    assert [vpn["name"] for vpn in api.vpns()] == ["acme", "before"]


@pytest.fixture
def small_disk() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="hydrant-disk-") as folder:
        if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16m", "none", folder]).returncode:
            pytest.skip("needs the right to mount a file system")
        if USER:
            shutil.chown(folder, USER)
        yield Path(folder)
        subprocess.run(["umount", "--lazy", folder], check=True)


def test_no_controller_is_ready_while_the_disk_is_full(
        small_disk: Path, own_postgres: NewServer, private_stack: Stack) -> None:
    server = own_postgres()
    server.sql(f"CREATE TABLESPACE small LOCATION '{small_disk}';"
               "CREATE DATABASE cramped TABLESPACE small")
    stack = private_stack
    stack.storage += ["--database", url_of("cramped", server)]
    controllers = [stack.use(PAIR).start_controller().controller,
                   stack.serve(agent_address=ANY_PORT)]
    with contextlib.suppress(OSError):
        (small_disk / "filler").write_bytes(bytes(16 << 20))
    vpns = [vpn_between(f"v{number}", "AB", 1) for number in range(100)]
    assert "No space left" in stack.api.expect(503, "POST", "/vpns", vpns)["detail"]

    def rollbacks() -> int:
        query = "SELECT xact_rollback FROM pg_stat_database WHERE datname = 'cramped'"
        return int(server.sql(query))

    epoch = server.sql("SELECT epoch FROM controller", "cramped")
    failures = rollbacks()
    seen = set()

    def has_failed_ten_times_more() -> bool:
        seen.update(map(readiness, controllers))
        return rollbacks() >= failures + 10

    eventually(has_failed_ten_times_more)
    assert seen == {503}
    assert server.sql("SELECT epoch FROM controller", "cramped") == epoch

    (small_disk / "filler").unlink()
    leader = eventually(lambda: next((c for c in controllers if readiness(c) == 200), None))
    leader.api.expect(201, "POST", "/vpns", vpns)


def test_a_log_that_nobody_reads_stalls_nothing(stack: Stack, tmp_path: Path) -> None:
    pipe = tmp_path / "log"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    controller = Process(pipe, "serve", "--topology", stack.use(PAIR).topology, *stack.storage,
                         "--listen", ANY_PORT, "--agent-listen", stack.agent_address)
    stack.processes.append(controller)
    stack.api = Api(controller.next_address())
    stack.start_lab().start_agent()

    # Their lines are several times what a pipe holds.
    names = [f"{number:0100}" for number in range(1000)]
    stack.api.expect(201, "POST", "/vpns", [vpn_between(name, "AB", 0.1) for name in names])
    stack.api.create(vpn_between("last", "AB", 1))

    log = bytearray()

    def has_caught_up() -> bool:
        with contextlib.suppress(BlockingIOError):
            log.extend(os.read(reader, 1 << 20))
        return b"'last' is active" in log

    eventually(has_caught_up)
    assert log.count(b"is admitted") == len(names) + 1

    stack.api.expect(201, "POST", "/vpns", [vpn_between(f"x{n}", "AB", 0.1) for n in names])
    assert controller.stop() == 0
    os.close(reader)
