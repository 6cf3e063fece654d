pkg_check_modules(pcap REQUIRED IMPORTED_TARGET libpcap)
hydrant_library(wire PUBLIC hydrant::rsvp hydrant::support PRIVATE PkgConfig::pcap)
