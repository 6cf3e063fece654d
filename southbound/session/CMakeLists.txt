hydrant_library(session PUBLIC hydrant::rsvp PRIVATE hydrant::support OpenSSL::Crypto)
