hydrant_benchmark(lab_bench SOURCES lab_bench.cpp
                  LIBRARIES hydrant::lab hydrant::planner hydrant::formats)
