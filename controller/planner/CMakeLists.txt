hydrant_library(planner PUBLIC hydrant::model PRIVATE Boost::headers Threads::Threads)
if(NOT HYDRANT_SANITIZE)
  # These spend their time in loops that GCC vectorises only at this level.
  set_source_files_properties(best_root.cpp exact_tree.cpp PROPERTIES COMPILE_OPTIONS -O3)
endif()
