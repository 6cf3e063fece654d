hydrant_tests(rsvp_transport hydrant::rsvp_transport)
