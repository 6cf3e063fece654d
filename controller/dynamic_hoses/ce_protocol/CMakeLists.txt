hydrant_library(ce_protocol PUBLIC hydrant::model PRIVATE OpenSSL::Crypto)
