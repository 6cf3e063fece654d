hydrant_tests(edge hydrant::edge hydrant::simulation)
