hydrant_library(predictor PUBLIC hydrant::model)
