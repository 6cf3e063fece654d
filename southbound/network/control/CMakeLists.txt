hydrant_library(control_port PUBLIC hydrant::http hydrant::router nlohmann_json::nlohmann_json)
