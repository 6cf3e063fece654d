hydrant_library(topology_formats PUBLIC hydrant::text_formats)
