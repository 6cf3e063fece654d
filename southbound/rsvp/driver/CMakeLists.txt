hydrant_library(rsvp_driver PUBLIC hydrant::rsvp_extensions hydrant::rsvp_session)
