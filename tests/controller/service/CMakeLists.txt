hydrant_tests(service hydrant::controller)
