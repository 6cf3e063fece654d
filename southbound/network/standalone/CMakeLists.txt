hydrant_library(standalone_router PUBLIC hydrant::datapath hydrant::http
                PRIVATE hydrant::control_port hydrant::formats)
