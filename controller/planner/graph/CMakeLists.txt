# The network as a Boost graph, the prices of its arcs, and the searches on it.
hydrant_library(planner_graph PUBLIC hydrant::model Boost::headers)
# Boost.Graph 1.74 includes one of its own deprecated headers.
target_compile_definitions(hydrant_planner_graph PUBLIC BOOST_ALLOW_DEPRECATED_HEADERS)
if(NOT HYDRANT_SANITIZE)
  # GCC vectorises the loops of the batched Bellman-Ford search only at -O3.
  target_compile_options(hydrant_planner_graph PRIVATE -O3)
endif()
