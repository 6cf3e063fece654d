hydrant_library(dynamic_hoses PUBLIC hydrant::ce_protocol hydrant::predictor hydrant::provisioning)
hydrant_add_folders_of(.)
