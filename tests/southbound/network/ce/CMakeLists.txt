hydrant_tests(ce hydrant::agent_server hydrant::ce hydrant::simulation)
