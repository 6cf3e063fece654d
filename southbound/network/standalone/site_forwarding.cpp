#include "southbound/network/standalone/site_forwarding.hpp"

#include "southbound/network/standalone/sites_file.hpp"
#include "support/files.hpp"
#include "support/log.hpp"

namespace hydrant::standalone {

Result<std::unique_ptr<SiteForwarding>> SiteForwarding::start(
    std::string path, std::shared_ptr<const Topology> topology, NodeId here,
    const router::Config& config, datapath::Datapath::TableSource source) {
  auto datapath = datapath::Datapath::start(config, std::move(source));
  if (!datapath) return pass_on(datapath);
  std::unique_ptr<SiteForwarding> forwarding(
      new SiteForwarding(std::move(path), std::move(topology), here, std::move(*datapath)));
  if (const Result<> read = forwarding->read_if_changed(); !read) return pass_on(read);
  return forwarding;
}

void SiteForwarding::reload() {
  if (const Result<> read = read_if_changed(); !read) {
    log::warning("{}; the sites stay as they were", read.error().message);
  }
}

Result<> SiteForwarding::read_if_changed() {
  // For a missing file, `last_write_time` returns a fixed value. The file's disappearance therefore
  // counts as one change, and `read_file` reports it only once.
  std::error_code ignored;
  const auto modified = std::filesystem::last_write_time(path_, ignored);
  if (modified_ == modified) return {};
  modified_ = modified;

  const Result<std::string> bytes = read_file(path_);
  if (!bytes) return pass_on(bytes);
  Result<datapath::Sites> sites = read_sites(*bytes, *topology_, here_);
  if (!sites) return tl::unexpected(in_file(path_, sites.error()));
  const std::size_t attached = sites->interfaces.size();
  const Result<> applied = datapath_->set_sites(std::move(*sites));
  if (!applied) return tl::unexpected(in_file(path_, applied.error()));
  log::info("sites attached here by {}: {}", path_, attached);
  return {};
}

}  // namespace hydrant::standalone
