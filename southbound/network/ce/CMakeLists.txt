hydrant_library(ce PUBLIC hydrant::ce_protocol hydrant::predictor)
hydrant_add_folders_of(.)
