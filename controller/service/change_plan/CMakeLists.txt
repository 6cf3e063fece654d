hydrant_library(change_plan PUBLIC hydrant::state)
