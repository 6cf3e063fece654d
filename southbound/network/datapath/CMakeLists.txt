hydrant_library(datapath PUBLIC hydrant::forwarding hydrant::rsvp_transport)
