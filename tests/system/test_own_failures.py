"""The controller, the agent and the database fail, and VPNs stay up."""
import itertools
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from postgres import url_of
from stack import ANY_PORT, Client, network, vpn_between
from waiting import eventually

RING = network(*[(a, b, 5000) for a, b in zip("ABCDEF", "BCDEFA")])


def leads(controller):
    return controller.api.call("DELETE", "/vpns/no-such-vpn").status == 404


def test_a_new_agent_adopts_finishes_and_removes(stack):
    stack.start(RING)
    for name in ("kept", "resized", "deleted"):
        stack.api.create(vpn_between(name, "ACE", 100))
    held = stack.lab.reserved()
    stack.agent.kill()

    stack.api.expect(201, "POST", "/vpns", vpn_between("new", "BD", 30))
    stack.api.expect(200, "PATCH", "/vpns/resized/sites/a", {"send_mbps": 10})
    stack.api.expect(202, "DELETE", "/vpns/deleted")
    stack.controller.kill()
    assert stack.lab.reserved() == held
    stack.start_controller().start_agent().settle()
    assert {vpn["name"]: vpn["realized_generation"] for vpn in stack.api.vpns()} == {
        "kept": 1, "resized": 2, "new": 1}
    stack.clear()


def test_routers_that_all_lose_their_state_get_it_back(stack):
    stack.start(RING).api.create(vpn_between("acme", "ACE", 100))
    stack.routers.kill()
    stack.routers = stack.run("lab", stack.topology, "--listen", stack.lab.address)
    stack.routers.next_address()
    stack.settle()
    assert stack.api.states() == {"active": 1}
    stack.clear()


def test_a_controller_that_starts_with_no_topology_takes_one_later(stack):
    stack.use(RING).start_lab()
    stack.topology = None
    stack.start_controller().start_agent()
    stack.api.expect(422, "POST", "/vpns", vpn_between("early", "AB", 1))
    eventually(lambda: stack.api.get("/agents")["items"])
    stack.api.expect(200, "PUT", "/topology", RING)
    stack.api.create(vpn_between("acme", "AB", 1))
    stack.settle()


def test_a_controller_on_an_empty_database_tears_nothing_down(stack, postgres):
    stack.start(RING)
    stack.api.create(vpn_between("old", "AB", 100))
    stack.controller.kill()
    stack.storage = ["--database", url_of(postgres.new_database(), postgres)]
    stack.start_controller().api.create(vpn_between("new", "AB", 7))
    assert set(stack.lab.reserved().values()) == {107}
    stack.api.delete("new")
    assert set(stack.lab.reserved().values()) == {100}


def test_agents_divide_the_pes_and_take_over_from_each_other(stack):
    first = stack.start(RING).agent
    stack.start_agent("--address", "192.0.2.77")
    eventually(lambda: [e["kind"] for e in stack.api.events()].count("agent.attached") == 2)
    for a, b in itertools.permutations("ABCDEF", 2):
        stack.api.create(vpn_between(a + b, (a, b), 10))
    assert all(agent["vpns"] > 0 for agent in stack.api.get("/agents")["items"])

    first.kill()
    for vpn in stack.api.vpns():
        site = vpn["sites"][0]["name"]
        stack.api.expect(200, "PATCH", f"/vpns/{vpn['name']}/sites/{site}", {"send_mbps": 5})
    stack.settle()
    assert stack.api.states() == {"active": 30}
    stack.clear()


def test_without_the_database_changes_get_503_and_reads_go_on(private_stack, own_postgres):
    server = own_postgres()
    stack = private_stack
    stack.storage += ["--database", url_of("postgres", server)]
    stack.start(RING).api.create(vpn_between("before", "AB", 10))
    held = stack.api.reserved()

    server.crash()
    stack.api.expect(503, "POST", "/vpns", vpn_between("during", "AB", 10))
    stack.api.expect(503, "DELETE", "/vpns/before")
    assert stack.api.reserved() == stack.lab.reserved() == held
    server.start()
    eventually(lambda: leads(stack.controller))
    stack.api.create(vpn_between("after", "AB", 10))
    assert [vpn["name"] for vpn in stack.api.vpns()] == ["after", "before"]
    stack.settle()


def test_a_transaction_that_fails_half_way_stores_nothing(stack, postgres):
    stack.start(RING).api.create(vpn_between("before", "AB", 10))
    postgres.sql("""
        CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS
          $$ BEGIN RAISE 'No space left on device' USING ERRCODE = 'disk_full'; END $$;
        CREATE TRIGGER no_room BEFORE INSERT ON events EXECUTE FUNCTION no_room()""",
                 stack.database)
    refusal = stack.api.expect(503, "POST", "/vpns", vpn_between("during", "AB", 10))
    assert "No space left" in refusal["detail"]
    assert postgres.sql("SELECT name FROM vpns", stack.database) == "before"

    postgres.sql("DROP TRIGGER no_room ON events", stack.database)
    eventually(lambda: stack.api.call("POST", "/vpns", vpn_between("during", "AB", 10)).status
               == 201)
    stack.settle()


def test_a_leader_whose_epoch_has_passed_stores_nothing(stack, postgres):
    stack.use(RING).start_controller()
    postgres.sql("UPDATE controller SET epoch = epoch + 1", stack.database)
    refusal = stack.api.expect(503, "POST", "/vpns", vpn_between("late", "AB", 10))
    assert "taken the lead" in refusal["detail"]
    stored = "SELECT name FROM vpns UNION SELECT vpn FROM events WHERE vpn <> ''"
    assert postgres.sql(stored, stack.database) == ""


def test_agents_follow_a_database_that_was_put_back(stack, postgres):
    stack.start(RING).api.create(vpn_between("before", "AB", 10))
    stack.controller.kill()
    postgres.sql("UPDATE controller SET epoch = -1", stack.database)
    stack.start_controller().api.create(vpn_between("after", "AB", 10))


def test_a_commit_that_hangs_is_shown_and_does_not_keep_the_process(private_stack, own_postgres):
    server = own_postgres()
    stack = private_stack
    stack.storage += ["--database", url_of("postgres", server)]
    stack.use(RING).start_controller()
    server.sql("ALTER SYSTEM SET synchronous_standby_names = 'away'; SELECT pg_reload_conf()")
    eventually(lambda: server.sql("SHOW synchronous_standby_names") == "away")

    with ThreadPoolExecutor() as background:
        hung = background.submit(stack.api.call, "POST", "/vpns", vpn_between("hung", "AB", 1))
        anyone = Client(stack.api.address)
        eventually(lambda: anyone.call("GET", "/readyz").status == 503)
        assert b"hydrant_database_up 0" in anyone.get("/metrics")
        stack.api.expect(503, "POST", "/vpns", vpn_between("next", "AB", 1))
        stack.api.expect(503, "PUT", "/links/A-B/drain")
        stack.api.expect(200, "POST", "/plans", vpn_between("next", "AB", 1))
        assert stack.controller.stop() == 1
        assert isinstance(hung.exception(), OSError)


def test_a_standby_turns_no_agent_away_for_good(stack):
    stack.use(RING).start_lab().start_controller()
    standby = stack.serve(agent_address=ANY_PORT, token="not-yet-the-same")
    stack.start_agent(controllers=f"{standby.agent_address},{stack.agent_address}")
    stack.api.create(vpn_between("acme", "AB", 10))


@pytest.mark.parametrize("name", ["Zürich", "two\nlines"])
def test_an_agent_refuses_a_name_that_cannot_travel(stack, name):
    stack.use(RING).start_lab().start_agent("--name", name)
    assert stack.agent.process.wait(10) == 2
    assert "--name: a name is" in stack.agent.log.read_text()


def test_a_standby_answers_reads_and_names_the_leader(stack):
    stack.start(RING)
    standby = stack.serve(agent_address=ANY_PORT)
    created = stack.api.create(vpn_between("acme", "AB", 10))
    eventually(lambda: standby.api.vpns() == [created])
    refusal = standby.api.expect(503, "POST", "/vpns", vpn_between("more", "AB", 10))
    assert refusal["leader"] == f"http://{stack.api.address}"
    stack.api.delete("acme")
    eventually(lambda: standby.api.vpns() == [] and standby.api.reserved() == {})


class Creator(threading.Thread):
    """Creates VPNs through whichever controller takes them, until it is told to stop."""

    def __init__(self, controllers):
        super().__init__(daemon=True)
        self.controllers = controllers
        self.acknowledged = []
        self.stopping = threading.Event()

    def run(self):
        for number in range(5000):
            if self.stopping.wait(0.03):
                return
            vpn = vpn_between(f"v{number}", ("ABCDEF"[number % 6], "ABCDEF"[(number + 2) % 6]), 1)
            for controller in list(self.controllers):
                try:
                    if controller.api.call("POST", "/vpns", vpn).status == 201:
                        self.acknowledged.append(vpn["name"])
                except OSError:
                    pass

    def await_progress(self):
        count = len(self.acknowledged)
        eventually(lambda: len(self.acknowledged) >= count + 10)


def test_no_acknowledged_vpn_is_lost_on_a_bad_night(private_stack, own_postgres):
    primary = own_postgres()
    replica = own_postgres(replica_of=primary)
    primary.sql("ALTER SYSTEM SET synchronous_standby_names = '*'; SELECT pg_reload_conf()")
    eventually(lambda: primary.sql("SELECT sync_state FROM pg_stat_replication") == "sync")
    stack = private_stack
    stack.storage += ["--database", url_of("postgres", primary, replica)]
    stack.use(RING).start_lab()
    controllers = [stack.serve(agent_address=ANY_PORT) for _ in range(3)]
    addresses = ",".join(each.agent_address for each in controllers)
    stack.start_agent(controllers=addresses)
    creator = Creator(controllers)
    creator.start()

    def take_leader():
        leader = eventually(lambda: next(filter(leads, controllers), None))
        controllers.remove(leader)
        return leader

    creator.await_progress()
    take_leader().kill()
    creator.await_progress()
    stack.agent.kill()
    stack.start_agent(controllers=addresses)
    primary.crash()
    primary.start()
    creator.await_progress()

    frozen = take_leader()
    frozen.signal(signal.SIGSTOP)
    eventually(lambda: leads(controllers[0]))
    frozen.signal(signal.SIGCONT)
    frozen.api.expect(503, "POST", "/vpns", vpn_between("from-the-past", "AB", 1))
    controllers.append(frozen)
    creator.await_progress()

    primary.crash()
    replica.promote()
    creator.await_progress()
    creator.stopping.set()
    creator.join()

    stack.api = take_leader().api
    stack.settle()
    states = {vpn["name"]: vpn["state"] for vpn in stack.api.vpns()}
    assert "from-the-past" not in states
    assert {states.get(name) for name in creator.acknowledged} == {"active"}
    stack.clear()
