hydrant_tests(formats hydrant::formats)
