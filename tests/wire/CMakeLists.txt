hydrant_tests(wire hydrant::wire)
