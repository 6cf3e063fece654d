hydrant_tests(state hydrant::controller)
