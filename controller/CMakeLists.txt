hydrant_library(controller PUBLIC hydrant::agents hydrant::dynamic_hoses hydrant::service)
hydrant_add_folders_of(.)
