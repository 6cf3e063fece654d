hydrant_library(forwarding PUBLIC hydrant::router)
