hydrant_library(state PUBLIC hydrant::planner hydrant::store)
