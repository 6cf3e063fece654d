hydrant_library(datapath PUBLIC hydrant::forwarding hydrant::wire)
