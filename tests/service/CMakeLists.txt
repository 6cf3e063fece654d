hydrant_tests(service hydrant::service)
