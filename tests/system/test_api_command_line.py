"""The command-line client, where options come from, and the program's own help."""
import json
import os
import re
import subprocess

import pytest

from harness import HYDRANT, ROOT, hydrant
from stack import ANY_PORT, TOKEN, Api, network, vpn_between

LINE = network(("A", "B", 1000), ("B", "C", 1000))
PLAN = ("plan", ROOT / "examples/backbone.json", ROOT / "examples/vpn.json")


def client_of(stack):
    def run(*arguments, status=0, token=TOKEN, **options):
        environment = {"HYDRANT_TOKEN": token, "HYDRANT_SERVER": stack.api.address}
        done = hydrant(*arguments, env=environment, **options)
        assert done.returncode == status, done.stderr
        return done.stdout if status == 0 or "--json" in arguments else done.stderr
    return run


def cells(table):
    return [re.split(r"\s{2,}", line) for line in table.splitlines()]


def test_a_vpn_from_a_file_to_its_deletion(stack, tmp_path):
    run = client_of(stack.start(LINE))
    name = "東京 50%?"
    (tmp_path / f"{name}.csv").write_text("site,pe,send,receive\nh/q,A,400,250\nshop,B,100,300\n")
    assert run("vpn", "create", tmp_path / f"{name}.csv") == f"{name} is active\n"
    assert cells(run("vpn", "list"))[1] == [name, "vpn-specific", "active", "2", "400"]
    assert len(cells(run("vpn", "list", "--link", "B-C"))) == 1

    run("vpn", "resize", name, "h/q", "--send", "150.5")
    shown = cells(run("vpn", "show", name, "--routes"))
    assert ["A-B", "A", "B", "150.5"] in shown and ["shop", "h/q", "A-B"] in shown
    assert json.loads(run("vpn", "show", name, "--json")) == stack.api.vpn(name)
    assert json.loads(run("vpn", "list", "--json"))["items"] == stack.api.vpns()
    assert cells(run("links"))[1][:6] == ["A-B", "A", "B", "up", "150.5", "1,000"]

    assert run("vpn", "delete", name) == f"{name} is gone\n"
    assert [row[1] for row in cells(run("events", "--vpn", name, "--limit", 2))] == [
        "vpn.deleting", "vpn.deleted"]


def test_the_exit_status_tells_a_refusal_from_bad_input(stack):
    run = client_of(stack.use(LINE).start_controller())
    too_large = json.dumps(vpn_between("acme", "AB", 2000))
    assert "A-B" in run("vpn", "create", "-", input=too_large, status=1)
    assert json.loads(run("vpn", "create", "-", "--json", input=too_large, status=1))["bottlenecks"]
    assert "'Z'" in run("vpn", "create", "-", input=json.dumps(vpn_between("z", "AZ", 1)), status=2)
    assert "no VPN 'acme'" in run("vpn", "show", "acme", status=1)
    assert "--send" in run("vpn", "resize", "acme", "a", status=2)
    assert "token is wrong" in run("links", token="wrong", status=1)
    assert "--server" in run("links", "--server", "no port", status=2)
    stack.controller.stop()
    assert "cannot connect" in run("links", status=1)


def test_a_list_goes_past_one_page_and_a_token_works_until_it_is_revoked(stack):
    run = client_of(stack.use(LINE).start_controller())
    many = [vpn_between(f"v{number}", "A", 1) for number in range(1001)]
    run("vpn", "create", "-", "--no-wait", input=json.dumps(many))
    token = run("token", "create", "wall").strip()
    assert cells(run("token", "list"))[1][:2] == ["wall", "viewer"]
    assert len(run("vpn", "list", token=token).splitlines()) == 1002
    assert "role" in run("vpn", "delete", "v1", token=token, status=1)
    run("token", "revoke", "wall")
    run("vpn", "list", token=token, status=1)


def test_following_events_goes_on_through_a_restart(stack):
    address = stack.use(LINE).start_controller().api.address
    lines = stack.run("events", "--follow", "--json", "--server", address).process.stdout
    assert json.loads(lines.readline())["kind"] == "topology.replaced"
    stack.controller.kill()
    again = stack.run("serve", *stack.storage, "--listen", address, "--agent-listen", ANY_PORT)
    again.next_address()
    Api(address).expect(201, "POST", "/vpns", vpn_between("acme", "AB", 1))
    assert json.loads(lines.readline())["vpn"] == "acme"


@pytest.mark.parametrize("config, environment, arguments, is_json", [
    ("json = true", {}, [], True),
    ("\ufeff# comment\r\njson = true\r\n[plan]\r\njson = false\r\n", {}, [], False),
    ("[vpn list]\njson = true", {}, [], False),
    ("[plan]\njson = false", {"HYDRANT_JSON": "1"}, [], True),
    ("", {"HYDRANT_JSON": "1", "HYDRANT_PLAN_JSON": "0"}, [], False),
    ("", {"HYDRANT_PLAN_JSON": "0"}, ["--json"], True)])
def test_the_nearest_setting_counts(tmp_path, config, environment, arguments, is_json):
    (tmp_path / "hydrant.conf").write_text(config)
    done = hydrant(*PLAN, *arguments, "--config", tmp_path / "hydrant.conf", env=environment)
    assert done.returncode == 0 and done.stdout.startswith("{") == is_json, done.stderr


@pytest.mark.parametrize("config, words", [
    ("[serve]\nlisen = x", "did you mean 'serve listen'"), ("\n\nnonsense", "line 3"),
    ("objective = luck", "luck"), ("json = perhaps", "perhaps")])
def test_a_bad_setting_is_refused(tmp_path, config, words):
    (tmp_path / "hydrant.conf").write_text(config)
    done = hydrant(*PLAN, env={"HYDRANT_CONFIG": str(tmp_path / "hydrant.conf")})
    assert done.returncode == 2 and words in done.stderr and not done.stdout


def test_a_required_option_may_come_from_the_file_and_logs_may_be_json(stack, tmp_path):
    config = tmp_path / "hydrant.conf"
    stack.use(LINE).start_lab()
    config.write_text(f"log_format = json\n[agent]\nlab = {stack.lab.address}\n"
                      f"controller = {stack.agent_address}, {stack.agent_address}\n")
    stack.start_controller("--config", config).run("agent", "--config", config)
    name = 'say "%v" \\ é'
    stack.api.create(vpn_between(name, "AB", 1))
    stack.controller.stop()
    lines = [json.loads(line) for line in stack.controller.log.read_text().splitlines()]
    assert {tuple(line) for line in lines} == {("time", "level", "part", "message")}
    assert any(name in line["message"] for line in lines)


def test_the_demo_leaves_a_real_controllers_database_alone(stack, postgres, monkeypatch):
    monkeypatch.setenv("HYDRANT_DATABASE", stack.storage[-1])
    demo = stack.run("demo", "--listen", ANY_PORT)
    assert any("Ctrl-C" in line for line in demo.process.stdout), demo.log.read_text()
    assert postgres.sql("SELECT count(*) FROM pg_tables WHERE tablename = 'vpns'",
                        stack.database) == "0"


def test_every_command_has_help_with_an_example_and_the_man_page_is_sound():
    page = hydrant("manual").stdout
    lint = subprocess.run(["mandoc", "-Tlint", "-Werror"], input=page, text=True,
                          capture_output=True)
    assert lint.returncode == 0, lint.stdout
    commands = re.findall(r"^\.SS hydrant \\&(.*)", page.replace("\\-", "-"), re.MULTILINE)
    assert {"serve", "vpn resize", "what-if"} <= set(commands)
    for command in commands:
        if any(other.startswith(f"{command} ") for other in commands):
            continue
        example = hydrant(*command.split(), "--help").stdout.partition("Example:")[2]
        assert f"hydrant {command}" in example, command
    assert re.fullmatch(r"hydrant \d+\.\d+\.\d+\n", hydrant("--version").stdout)


@pytest.mark.parametrize("typed, offered", [
    ("se", "serve"), ("vpn res", "resize"), ("vpn resize acme hq --se", "--send --server"),
    ("vpn list --state de", "degraded deleting"), ("vpn show list --r", "--routes"),
    ("plan exam", "")])
def test_bash_completes_commands_options_and_choices(typed, offered):
    script = (f"source <(hydrant completion bash); COMP_WORDS=(hydrant {typed}); "
              f"COMP_CWORD={len(typed.split())}; _hydrant; echo ${{COMPREPLY[*]}}")
    path = f"{HYDRANT.parent}:{os.environ['PATH']}"
    done = subprocess.run(["bash", "-c", script], env={"PATH": path}, capture_output=True,
                          text=True)
    assert (done.stdout.strip(), done.stderr) == (offered, "")
