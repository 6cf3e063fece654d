hydrant_library(what_if PUBLIC hydrant::state PRIVATE hydrant::provisioning hydrant::restoration)
