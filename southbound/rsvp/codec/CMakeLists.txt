hydrant_library(rsvp_codec PUBLIC hydrant::model)
