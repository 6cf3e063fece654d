#include "controller/service/what_if/offline_admission.hpp"

#include "controller/service/provisioning/orders.hpp"
#include "controller/service/what_if/what_if.hpp"

namespace hydrant {

Transaction admit_offline(Topology topology, std::vector<Vpn> vpns,
                          const LeftOutListener& on_left_out) {
  Inventory inventory;
  inventory.apply({.backbone = Backbone{std::make_shared<const Topology>(std::move(topology))},
                   .conditions = Conditions()});
  Transaction transaction(inventory, "", {}, Objective::balance);
  VpnId id;
  for (Vpn& vpn : vpns) {
    id = id.next();
    const std::string name = vpn.name;
    const ChangeResult<> admitted = admit(transaction, id, std::move(vpn));
    if (!admitted) on_left_out(name, admitted.error().error);
  }
  confirm_all_steps(transaction, transaction.records());
  return transaction;
}

}  // namespace hydrant
