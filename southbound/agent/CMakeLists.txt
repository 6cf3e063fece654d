hydrant_library(agent PUBLIC hydrant::session hydrant::signalling)
