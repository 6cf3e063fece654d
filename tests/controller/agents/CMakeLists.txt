hydrant_tests(agents hydrant::controller hydrant::protobuf)
