hydrant_fuzzer(router_fuzzer hydrant::router)
