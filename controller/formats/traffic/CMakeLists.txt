hydrant_library(traffic_formats PUBLIC hydrant::text_formats)
