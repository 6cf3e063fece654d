hydrant_library(model PUBLIC fmt::fmt tl::expected)
