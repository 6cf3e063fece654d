hydrant_library(provisioning PUBLIC hydrant::agents hydrant::change_plan)
