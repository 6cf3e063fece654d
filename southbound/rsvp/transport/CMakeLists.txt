pkg_check_modules(pcap REQUIRED IMPORTED_TARGET libpcap)
hydrant_library(rsvp_transport PUBLIC hydrant::rsvp_codec PRIVATE PkgConfig::pcap)
