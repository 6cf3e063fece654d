hydrant_library(uplink PUBLIC hydrant::demand hydrant::model hydrant::support
                PRIVATE hydrant::schema PkgConfig::grpc)
