hydrant_tests(rsvp_driver hydrant::lab hydrant::planner)
