hydrant_library(service PUBLIC hydrant::demand hydrant::planner hydrant::store hydrant::support
                PRIVATE hydrant::schema Boost::headers PkgConfig::grpc)
