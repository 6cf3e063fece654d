hydrant_tests(rsvp hydrant::wire)
