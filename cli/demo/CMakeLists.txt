hydrant_library(demo PUBLIC hydrant::http hydrant::model
                PRIVATE hydrant::planner hydrant::reports nlohmann_json::nlohmann_json)
