hydrant_library(signalling PUBLIC hydrant::demand hydrant::rsvp)
