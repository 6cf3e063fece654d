hydrant_tests(model)
