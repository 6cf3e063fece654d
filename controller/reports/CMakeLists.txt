hydrant_library(reports PUBLIC hydrant::formats hydrant::planner)
