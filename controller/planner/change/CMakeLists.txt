# Plans the steps that change a live VPN, or restore it after a failure.
hydrant_library(planner_change PUBLIC hydrant::planner_vpn PRIVATE hydrant::planner_refusal)
