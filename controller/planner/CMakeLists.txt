hydrant_library(planner PUBLIC hydrant::model PRIVATE Boost::headers Threads::Threads)
# Boost.Graph 1.74 includes one of its own deprecated headers.
target_compile_definitions(hydrant_planner PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS)
if(NOT HYDRANT_SANITIZE)
  # These spend their time in loops that GCC vectorises only at this level.
  set_source_files_properties(best_root.cpp exact_tree.cpp sweeps.cpp PROPERTIES COMPILE_OPTIONS -O3)
endif()
