hydrant_fuzzer(ce_message_fuzzer hydrant::ce_protocol)
