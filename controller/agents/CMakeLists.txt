hydrant_library(agents PUBLIC hydrant::state)
hydrant_add_folders_of(.)
