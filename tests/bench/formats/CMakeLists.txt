hydrant_benchmark(formats_growth SOURCES formats_growth.cpp LIBRARIES hydrant::formats)
