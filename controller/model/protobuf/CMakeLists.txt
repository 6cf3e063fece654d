hydrant_library(protobuf PUBLIC hydrant::model hydrant::schema)
