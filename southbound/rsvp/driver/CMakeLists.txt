hydrant_library(rsvp_driver PUBLIC hydrant::agent hydrant::rsvp_extensions hydrant::rsvp_session
                                   hydrant::rsvp_transport)
