import shlex

import pytest

pytest.register_assert_rewrite("stack")

from harness import HYDRANT  # noqa: E402
from namespaces import Namespace  # noqa: E402
from postgres import Postgres, url_of  # noqa: E402
from sandbox import Sandbox  # noqa: E402
from stack import Stack  # noqa: E402


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    yield server
    server.remove()


@pytest.fixture
def own_postgres():
    """Servers that a test may break."""
    servers = []

    def start(**options):
        servers.append(Postgres(**options))
        return servers[-1]
    yield start
    for server in servers:
        server.remove()


@pytest.fixture
def new_namespace():
    made = []

    def make():
        made.append(Namespace())
        return made[-1]

    yield make
    for namespace in made:
        namespace.close()


@pytest.fixture
def sandbox(tmp_path):
    made = Sandbox(tmp_path)
    yield made
    made.close()


@pytest.fixture
def installed(sandbox):
    sandbox.run(f"cmake --install {shlex.quote(str(HYDRANT.parent))} --prefix /usr/local")
    return sandbox


@pytest.fixture
def private_stack(tmp_path):
    """A stack whose controllers run a private cluster."""
    stack = Stack(tmp_path)
    yield stack
    assert stack.close() == []


@pytest.fixture
def stack(private_stack, postgres):
    """A stack whose controllers share a new database on a running server."""
    private_stack.database = postgres.new_database()
    private_stack.storage += ["--database", url_of(private_stack.database, postgres)]
    return private_stack
