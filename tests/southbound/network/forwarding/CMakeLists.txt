hydrant_tests(forwarding hydrant::formats hydrant::simulation)
