hydrant_library(rsvp_session PUBLIC hydrant::rsvp_codec PRIVATE Boost::headers OpenSSL::Crypto)
