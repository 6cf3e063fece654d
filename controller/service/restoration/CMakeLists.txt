hydrant_library(restoration PUBLIC hydrant::change_plan PRIVATE Boost::headers)
