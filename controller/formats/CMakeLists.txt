hydrant_library(formats PUBLIC hydrant::topology_formats hydrant::traffic_formats
                       hydrant::vpn_formats nlohmann_json::nlohmann_json)
hydrant_add_folders_of(.)
