hydrant_library(demand PUBLIC hydrant::model PRIVATE OpenSSL::Crypto)
