hydrant_library(lab PUBLIC hydrant::forwarding hydrant::http hydrant::rsvp_driver
                       hydrant::rsvp_transport
                PRIVATE hydrant::control_port)
