hydrant_tests(support hydrant::support)
