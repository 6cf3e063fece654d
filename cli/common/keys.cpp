#include "cli/common/keys.hpp"

namespace hydrant::cli {

void add_key_options(Command& command, KeyOptions& options) {
  command.option("--key-file", options.file,
                 "Sign RSVP with these keys, one a line: NUMBER hmac-sha-256 SECRET");
  command.flag("--unsigned", options.allow_unsigned, "Speak RSVP beyond loopback without a key");
}

Result<session::KeyFile> open_key_file(const KeyOptions& options, bool beyond_loopback) {
  if (options.file && options.allow_unsigned) {
    return fail(ErrorKind::invalid, "give --key-file or --unsigned, not both");
  }
  if (!options.file && beyond_loopback && !options.allow_unsigned) {
    return fail(ErrorKind::invalid,
                "beyond loopback, anyone who reaches this host could change its reservations: "
                "give --key-file, or --unsigned to accept that");
  }
  if (!options.file) return session::KeyFile();
  return session::KeyFile::open(*options.file);
}

}  // namespace hydrant::cli
