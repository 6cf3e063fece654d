hydrant_tests(router hydrant::router hydrant::wire)
