hydrant_tests(planner hydrant::planner)
# Brute force is slow without the optimiser.
set_source_files_properties(oracle.cpp PROPERTIES COMPILE_OPTIONS -O1)
