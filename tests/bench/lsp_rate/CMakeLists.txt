hydrant_benchmark(lsp_rate SOURCES lsp_rate.cpp LIBRARIES hydrant::router hydrant::rsvp_transport)
