hydrant_library(uplink PUBLIC hydrant::model hydrant::support
                PRIVATE hydrant::schema PkgConfig::grpc)
