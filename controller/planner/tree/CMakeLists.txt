# Finds one tree: exactly where that is quick enough, and otherwise by local search.
hydrant_library(planner_tree PUBLIC hydrant::planner_graph)
if(NOT HYDRANT_SANITIZE)
  # GCC vectorises the loops of the Dreyfus-Wagner table and the choice of a root only at -O3.
  target_compile_options(hydrant_planner_tree PRIVATE -O3)
endif()
