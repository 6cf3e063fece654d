hydrant_library(agent_server PUBLIC hydrant::controller PRIVATE hydrant::protobuf PkgConfig::grpc)
