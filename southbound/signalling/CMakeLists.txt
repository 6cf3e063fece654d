hydrant_library(signalling PUBLIC hydrant::rsvp)
