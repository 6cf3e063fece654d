hydrant_library(reports PUBLIC hydrant::formats hydrant::planner)
hydrant_add_folders_of(.)
