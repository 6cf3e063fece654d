hydrant_library(rsvp PUBLIC hydrant::model)
