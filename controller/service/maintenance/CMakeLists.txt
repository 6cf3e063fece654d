hydrant_library(maintenance PUBLIC hydrant::change_plan)
