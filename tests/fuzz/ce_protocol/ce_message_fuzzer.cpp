// Feeds arbitrary bytes to the CE protocol's decoder and signature check.
#include <algorithm>

#include "controller/dynamic_hoses/ce_protocol/message.hpp"
#include "controller/model/limits.hpp"
#include "tests/fuzz/require.hpp"

namespace {

using namespace hydrant;
using namespace hydrant::ce_protocol;
using fuzz::require;

bool is_within_limit(Rates rates) {
  return std::min(rates.send, rates.receive) >= Bandwidth() &&
         std::max(rates.send, rates.receive).kbps() <= limits::mbps * 1000;
}

// Checks what the CE and the controller assume about any message that has been decoded.
void check_fields(const Message& message) {
  require(message.kind <= Kind::application && message.result_code <= ResultCode::failed,
          "the kind and the result code are known ones");
  require(message.entries.size() <= most_entries, "the entries are few");
  require(message.kind != Kind::application || message.entries.size() == 1,
          "an application has one entry");
  const HoseStatus status = message.hose_status.value_or(HoseStatus());
  const std::array rates{status.hose,
                         status.carried,
                         status.contracted,
                         status.maximum,
                         message.measured.value_or(Rates()),
                         Rates{message.ceiling, message.ceiling}};
  require(std::ranges::all_of(rates, is_within_limit), "rates are within the limit");
}

void check(DatagramView datagram) {
  static const Key key = Key::of_site("secret", VpnId(1), HoseId(1), "a");
  static const Key other = Key::of_site("secret", VpnId(1), HoseId(2), "b");
  require(!key.verify(datagram), "a signature cannot be guessed");
  const std::optional<Message> message = decode(datagram);
  if (!message) return;
  check_fields(*message);
  const Datagram signed_bytes = key.sign(*message);
  require(signed_bytes.size() == datagram.size() && signed_bytes.size() <= longest_message,
          "a message has one length, which fits the buffers");
  require(decode(signed_bytes) == message, "a message reads back equal");
  require(key.verify(signed_bytes) && !other.verify(signed_bytes), "only its own key verifies it");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  check({data, size});
  // Random bytes rarely make a valid message, so they are also XORed into a valid message of
  // each layout.
  for (const Message& base : {Message{.entries = {{}}, .measured = Rates()},
                              Message{.kind = Kind::increase, .hose_status = HoseStatus()},
                              Message{.kind = Kind::application, .entries = {{}}}}) {
    Datagram changed = Key().sign(base);
    for (std::size_t i = 0; i < std::min(size, changed.size()); ++i) changed[i] ^= data[i];
    check(changed);
  }
  return 0;
}
