hydrant_tests(service hydrant::service hydrant::schema)
