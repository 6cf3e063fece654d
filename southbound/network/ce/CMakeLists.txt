hydrant_library(ce PUBLIC hydrant::ce_protocol hydrant::predictor)
