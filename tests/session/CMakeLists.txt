hydrant_tests(session hydrant::session)
