hydrant_tests(formats hydrant::formats)
# The sub-folders mirror those of controller/formats, and share one executable to save build time.
file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
target_sources(formats_tests PRIVATE ${sources})
