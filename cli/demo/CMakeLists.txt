hydrant_library(demo PUBLIC hydrant::http hydrant::model
                PRIVATE hydrant::planner nlohmann_json::nlohmann_json)
