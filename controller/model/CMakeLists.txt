hydrant_library(model PUBLIC hydrant::support)
hydrant_add_folders_of(.)
