hydrant_library(simulation PUBLIC hydrant::service hydrant::lab hydrant::reports)
