// Includes three extensions beyond the drafts.
#pragma once

#include "southbound/rsvp/extensions/dead_links.hpp"
#include "southbound/rsvp/extensions/state_sync.hpp"
#include "southbound/rsvp/extensions/teardown_confirmation.hpp"
