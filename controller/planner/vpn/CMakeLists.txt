# Plans a whole VPN: which trees it needs, and how they fit into the network together.
hydrant_library(planner_vpn PUBLIC hydrant::planner_tree PRIVATE Threads::Threads)
