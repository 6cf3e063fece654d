hydrant_library(lab PUBLIC hydrant::agent hydrant::forwarding hydrant::router hydrant::support hydrant::wire
                PRIVATE nlohmann_json::nlohmann_json)
