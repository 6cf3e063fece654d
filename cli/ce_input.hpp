// What `hydrant ce` reads: its site's key file, and samples of its traffic.
#pragma once

#include <map>
#include <memory>

#include "southbound/edge/channel.hpp"
#include "support/descriptor.hpp"

namespace hydrant::cli {

// The answer of GET /vpns/{name}/sites/{site}/key.
struct SiteFile {
  edge::Credentials credentials;
  std::string vpn;
  std::string site;
  std::map<std::string, HoseId> hoses;  // its own and its peers', by site
};

Result<SiteFile> load_site_file(const std::string& path);

class Sampler {
 public:
  virtual ~Sampler() = default;

  // The samples since the last call. It does not block.
  virtual std::vector<demand::Rates> take(edge::Time now) = 0;
  // There may be more at this time, or when this can be read.
  [[nodiscard]] virtual edge::Time next_wake() const { return edge::Time::max(); }
  [[nodiscard]] const Descriptor& input() const { return input_; }
  [[nodiscard]] virtual bool has_ended() const { return false; }

 protected:
  Descriptor input_;
};

// A line for each sample: what the site sends and what it receives, in Mbit/s.
std::unique_ptr<Sampler> sample_standard_input();
// The interface is the one toward the PE, so what it transmits is what the site sends.
Result<std::unique_ptr<Sampler>> sample_interface(const std::string& name, edge::Duration interval);

}  // namespace hydrant::cli
