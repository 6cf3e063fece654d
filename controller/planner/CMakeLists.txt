# The rest of the project links this target, and includes only planner.hpp.
hydrant_add_folders_of(${CMAKE_CURRENT_SOURCE_DIR})
hydrant_library(planner PUBLIC hydrant::model
                PRIVATE hydrant::planner_change hydrant::planner_refusal hydrant::planner_vpn)
