// Objects as named fields, for people and for JSON.
#pragma once

#include <string>
#include <variant>

#include "southbound/rsvp/codec/frame.hpp"

namespace hydrant::rsvp {

struct Field;
using FieldList = std::vector<Field>;

struct Field {
  std::string_view name;
  std::variant<bool, std::uint64_t, double, std::string, std::vector<FieldList>> value;
};

// The name of its class, or "unknown".
std::string_view name_of(const ObjectView& object);

// An object that cannot be read gives its `body` in hexadecimal, with an `error` if it is at fault.
FieldList describe(const ObjectView& object, CodePoints code_points);

}  // namespace hydrant::rsvp
