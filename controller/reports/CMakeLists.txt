hydrant_library(reports PUBLIC hydrant::model hydrant::planner
                PRIVATE hydrant::formats hydrant::support nlohmann_json::nlohmann_json)
