#include "controller/model/vpn.hpp"

namespace hydrant {

std::string_view name_of(Model model) {
  constexpr std::array<std::string_view, all_models.size()> names{"vpn-specific", "hose-specific",
                                                                  "sink-tree", "pipe"};
  return names.at(static_cast<std::size_t>(model));
}

std::optional<Model> model_named(std::string_view name) {
  for (const Model model : all_models) {
    if (name_of(model) == name) return model;
  }
  return std::nullopt;
}

}  // namespace hydrant
