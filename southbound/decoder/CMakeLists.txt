hydrant_library(decoder PUBLIC hydrant::rsvp_transport nlohmann_json::nlohmann_json)
