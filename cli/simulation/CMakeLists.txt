hydrant_library(simulation PUBLIC hydrant::controller hydrant::lab hydrant::reports)
