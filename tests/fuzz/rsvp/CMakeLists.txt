hydrant_fuzzer(rsvp_codec hydrant::wire)
hydrant_fuzzer(rsvp_session hydrant::session)
