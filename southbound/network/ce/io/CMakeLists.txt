hydrant_library(ce_io PUBLIC hydrant::ce PRIVATE hydrant::text_formats)
