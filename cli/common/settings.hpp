// Values for the options that the command line leaves out.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "support/error.hpp"

namespace hydrant::cli {

// Holds the options from the environment and the config file. For `hydrant serve --listen`, the
// first of these that is set is used: HYDRANT_SERVE_LISTEN, HYDRANT_LISTEN, `listen` under [serve]
// in the config file, and `listen` above the file's first section.
class Settings {
 public:
  // Reads the environment and the config file, which is `file` or else the file that HYDRANT_CONFIG
  // names. A key that no command knows is an error. The variables that set options are then removed
  // from the environment, so that child processes do not inherit them. Otherwise the demo's
  // controller could open a real controller's database.
  static Result<Settings> load(std::optional<std::string> file);

  // Returns the value of an option. `command` is a path such as "vpn list", and `option` is a name
  // without its dashes.
  [[nodiscard]] std::optional<std::string> find(const std::string& command,
                                                const std::string& option) const;

 private:
  // Both maps have keys such as "serve listen" or "listen".
  std::map<std::string, std::string> environment_;
  std::map<std::string, std::string> file_;
};

}  // namespace hydrant::cli
