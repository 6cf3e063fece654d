hydrant_tests(lab hydrant::lab hydrant::planner)
