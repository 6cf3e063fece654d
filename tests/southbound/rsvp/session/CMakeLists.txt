hydrant_tests(rsvp_session hydrant::rsvp_session)
