"""How the controller starts, stops, and keeps its state."""
import os
import signal
import stat

import pytest
from harness import hydrant
from postgres import url_of
from stack import ANY_PORT, Api, network, vpn_between
from waiting import eventually

PAIR = network(("A", "B", 1000))


def failure_of(stack, *arguments):
    """The last line of a controller that cannot start."""
    process = stack.run("serve", *stack.storage, *arguments)
    assert process.process.wait(60) == 1
    return process.log.read_text().splitlines()[-1]


def test_a_private_cluster_is_made_guarded_reused_and_stopped(private_stack, tmp_path):
    stack = private_stack
    data = tmp_path / ("a folder's name that is far too long for a socket " * 3)
    stack.storage = ["--data", data]
    stack.use(PAIR).start_controller(token=None)
    assert stat.S_IMODE((data / "admin.token").stat().st_mode) == 0o600
    token = (data / "admin.token").read_text().strip()
    Api(stack.api.address, token).expect(201, "POST", "/vpns", vpn_between("acme", "AB", 5))
    assert "another hydrant is using" in failure_of(stack, "--listen", ANY_PORT)

    assert stack.controller.stop() == 0
    assert not (data / "postgres" / "data" / "postmaster.pid").exists()
    stack.topology = None
    stack.start_controller(token=None)
    assert [vpn["name"] for vpn in Api(stack.api.address, token).vpns()] == ["acme"]
    assert token not in stack.controller.log.read_text()


def test_a_private_cluster_that_dies_is_started_again(private_stack, tmp_path):
    stack = private_stack.use(PAIR).start_controller()
    stack.api.expect(201, "POST", "/vpns", vpn_between("before", "AB", 5))
    pid_file = tmp_path / "data" / "postgres" / "data" / "postmaster.pid"
    os.kill(int(pid_file.read_text().split()[0]), signal.SIGKILL)
    eventually(lambda: stack.api.call("POST", "/vpns", vpn_between("after", "AB", 5)).status != 503)
    assert [vpn["name"] for vpn in stack.api.vpns()] == ["after", "before"]


def test_a_port_in_use_is_one_clear_line(stack):
    first = stack.start_controller().controller
    assert "Address already in use" in failure_of(stack, "--listen", first.api.address)
    assert first.agent_address in failure_of(stack, "--listen", ANY_PORT, "--agent-listen",
                                             first.agent_address)


def test_a_database_that_cannot_hold_every_name_is_refused(private_stack, postgres):
    postgres.sql("CREATE DATABASE western ENCODING LATIN1 TEMPLATE template0")
    url = url_of("western", postgres)
    assert "LATIN1" in failure_of(private_stack, "--listen", ANY_PORT, "--database", url)


def test_an_unreachable_database_is_one_clear_line(private_stack, tmp_path):
    url = f"postgresql://user:secret@/db?host={tmp_path}"
    line = failure_of(private_stack, "--listen", ANY_PORT, "--database", url)
    assert "cannot use the database" in line and "secret" not in line


def test_a_database_of_a_newer_release_is_left_alone(stack, postgres):
    stack.start_controller().controller.stop()
    postgres.sql("INSERT INTO migrations (version) VALUES (999)", stack.database)
    assert "schema version 999" in failure_of(stack, "--listen", ANY_PORT)


def test_a_restart_applies_the_topology_file_only_if_it_has_changed(stack):
    def capacity():
        return stack.api.get("/topology")["links"][0]["capacity_mbps"]

    stack.use(PAIR).start_controller()
    stack.api.expect(200, "PUT", "/topology", network(("A", "B", 2000)))
    stack.controller.stop()
    assert stack.start_controller() and capacity() == 2000
    stack.controller.stop()
    assert stack.use(network(("A", "B", 3000))).start_controller() and capacity() == 3000


def test_an_agent_with_the_wrong_token_is_turned_away(stack):
    stack.use(PAIR).start_lab().start_controller()
    agent = stack.run("agent", "--controller", stack.agent_address, "--lab", stack.lab.address,
                      token="wrong")
    assert agent.process.wait(60) == 1 and "refused the token" in agent.log.read_text()


def test_a_backup_moves_everything_between_a_private_and_an_outside_database(
        private_stack, postgres, tmp_path):
    stack = private_stack.start(network(("A", "B", 1000), ("B", "C", 1000), ("A", "C", 1000)))
    stack.api.create(vpn_between("acme", "ABC", 7))
    stack.api.expect(200, "PUT", "/links/A-C/drain?wait=true")
    state = stack.api.vpns(), stack.api.get("/links"), stack.api.events()
    backup = tmp_path / "today.hydrant"
    assert hydrant("backup", backup, *stack.storage).returncode == 0
    stack.controller.stop()

    outside = ["--database", url_of(postgres.new_database(), postgres)]
    assert hydrant("restore", backup, *outside).returncode == 0
    assert "--force" in hydrant("restore", backup, *outside).stderr
    assert hydrant("backup", backup, *outside).returncode == 0
    stack.storage = ["--data", tmp_path / "again"]
    assert hydrant("restore", backup, *stack.storage).returncode == 0

    stack.start_controller()
    stack.await_confirmation()
    assert (stack.api.vpns(), stack.api.get("/links")) == state[:2]
    assert stack.api.events()[:len(state[2])] == state[2]
    assert "another hydrant" in hydrant("restore", backup, "--force", *stack.storage).stderr
    stack.clear()


@pytest.mark.parametrize("damage, words", [
    (lambda whole: whole[:-3], "checksum"), (lambda whole: b"\0" * 4096, "not a backup")])
def test_a_damaged_backup_is_refused(stack, tmp_path, damage, words):
    stack.use(PAIR).start_controller().controller.stop()
    backup = tmp_path / "today.hydrant"
    assert hydrant("backup", backup, *stack.storage).returncode == 0
    backup.write_bytes(damage(backup.read_bytes()))
    result = hydrant("restore", backup, *stack.storage)
    assert result.returncode == 2 and words in result.stderr
