hydrant_library(edge PUBLIC hydrant::demand hydrant::support hydrant::wire)
