hydrant_fuzzer(rsvp_codec hydrant::rsvp_transport)
hydrant_fuzzer(rsvp_session hydrant::rsvp_session)
