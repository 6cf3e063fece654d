hydrant_tests(router hydrant::router hydrant::rsvp_transport)
