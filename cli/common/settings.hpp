// Options that the command line leaves out. For `hydrant serve --listen`, the first of these
// counts: HYDRANT_SERVE_LISTEN, HYDRANT_LISTEN, `listen` under [serve] in the config file, and
// `listen` above its first section.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "support/error.hpp"

namespace hydrant::cli {

class Settings {
 public:
  // Takes the options' variables out of the environment, so that a part which this process starts,
  // such as the demo's controller, does not find the database of a real one there. A key of the
  // file that no command knows is refused.
  static Result<Settings> load(std::optional<std::string> file);

  // `command` is as "vpn list", and `option` is without its dashes.
  [[nodiscard]] std::optional<std::string> find(const std::string& command,
                                                const std::string& option) const;

 private:
  // Both are by command and option, as "serve listen" or "listen".
  std::map<std::string, std::string> environment_;
  std::map<std::string, std::string> file_;
};

}  // namespace hydrant::cli
