hydrant_library(router PUBLIC hydrant::rsvp_extensions hydrant::rsvp_session Boost::headers)
