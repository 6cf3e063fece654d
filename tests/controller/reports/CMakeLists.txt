hydrant_tests(reports hydrant::reports)
