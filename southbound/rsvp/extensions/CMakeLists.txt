find_package(absl REQUIRED GLOBAL)
hydrant_library(rsvp_extensions PUBLIC absl::inlined_vector hydrant::rsvp_codec
                PRIVATE absl::fixed_array)
