#include "southbound/rsvp/driver/driver_context.hpp"

namespace hydrant::rsvp_driver {

DriverContext::DriverContext(Settings given)
    : settings(std::move(given)),
      neighbours(settings),
      lsp_ids(extensions::mix(extensions::hash_of(settings.session.address), settings.session.boot),
              settings.profile == Profile::standard) {}

}  // namespace hydrant::rsvp_driver
