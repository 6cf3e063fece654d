hydrant_library(session PUBLIC hydrant::rsvp PRIVATE hydrant::support Boost::headers OpenSSL::Crypto)
