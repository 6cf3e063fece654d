hydrant_benchmark(planner_bench SOURCES admission.cpp baselines.cpp main.cpp quality.cpp speed.cpp
                  LIBRARIES hydrant::planner hydrant::formats hydrant::reports Boost::headers)
set_source_files_properties(quality.cpp PROPERTIES COMPILE_OPTIONS -O3)
