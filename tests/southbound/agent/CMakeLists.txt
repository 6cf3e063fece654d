hydrant_tests(agent hydrant::agent hydrant::agent_server)
