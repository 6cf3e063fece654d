// Describes encoded objects as lists of named fields, which `hydrant decode` prints.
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

// Returns the name of the object's class, or "unknown".
std::string_view name_of(const ObjectView& object);

// Returns the object's fields. An unknown object has only the field `body`, in hexadecimal. A
// malformed object has the fields `error` and `body`.
FieldList describe(const ObjectView& object, CodePoints code_points);

}  // namespace hydrant::rsvp
