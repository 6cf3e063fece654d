hydrant_tests(dynamic_hoses hydrant::controller)
