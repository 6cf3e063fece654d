hydrant_library(what_if_reports PUBLIC hydrant::what_if PRIVATE hydrant::reports)
