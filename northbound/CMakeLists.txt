hydrant_library(northbound PUBLIC hydrant::service hydrant::support
                PRIVATE hydrant::formats hydrant::reports nlohmann_json::nlohmann_json)
