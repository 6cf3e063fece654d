# Explains why a VPN has no plan.
hydrant_library(planner_refusal PUBLIC hydrant::planner_vpn)
