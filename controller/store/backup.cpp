#include "controller/store/backup.hpp"

#include <sstream>

#include "controller/model/protobuf/convert.hpp"
#include "controller/store/encoding.hpp"
#include "support/secret.hpp"

namespace hydrant {
namespace {

constexpr std::string_view any_format = "hydrant backup ";
constexpr std::string_view this_format = "hydrant backup 1 ";

}  // namespace

std::string backup_of(const ChangeSet& everything) {
  const std::string bytes = stored::encode(everything);
  return fmt::format("{}{}\n{}", this_format, digest_of(bytes), bytes);
}

Result<ChangeSet> read_backup(std::istream& file) {
  std::array<char, 128> first_line{};
  file.getline(first_line.data(), first_line.size());
  const std::string_view heading = first_line.data();
  if (!heading.starts_with(any_format)) return fail(ErrorKind::malformed, "it is not a backup");
  if (!heading.starts_with(this_format)) {
    return fail(ErrorKind::invalid, "it was written by a newer hydrant");
  }

  std::ostringstream rest;
  rest << file.rdbuf();
  const std::string bytes = std::move(rest).str();
  if (heading.substr(this_format.size()) != digest_of(bytes)) {
    return fail(ErrorKind::malformed, "it is damaged or cut short: its checksum is wrong");
  }
  try {
    return stored::decode_everything(bytes);
  } catch (const v1::BadMessage& error) {
    return fail(ErrorKind::malformed, "it cannot be read: {}", error.what());
  }
}

}  // namespace hydrant
