hydrant_benchmark(models_bench SOURCES models.cpp
                  LIBRARIES hydrant::formats hydrant::reports hydrant::simulation)
hydrant_benchmark(forwarding_bench SOURCES forwarding.cpp
                  LIBRARIES hydrant::forwarding hydrant::reports hydrant::support)
