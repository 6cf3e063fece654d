hydrant_library(vpn_formats PUBLIC hydrant::text_formats nlohmann_json::nlohmann_json)
