hydrant_tests(simulation hydrant::simulation)
# Unlike other tests, these do much of their work in their own code.
target_compile_options(simulation_tests PRIVATE -O1)
