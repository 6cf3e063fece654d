hydrant_library(service PUBLIC hydrant::maintenance hydrant::provisioning hydrant::restoration
                       hydrant::what_if)
hydrant_add_folders_of(.)
