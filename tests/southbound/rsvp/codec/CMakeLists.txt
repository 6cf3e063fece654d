hydrant_tests(rsvp_codec hydrant::rsvp_transport)
