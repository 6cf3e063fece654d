hydrant_library(agent PUBLIC hydrant::model PRIVATE hydrant::protobuf PkgConfig::grpc)
