// Each object's bytes, written out word by word from the diagram that defines it.
#include <gtest/gtest.h>

#include "tests/southbound/rsvp/codec/hex.hpp"
#include "tests/southbound/rsvp/codec/rewrite.hpp"

namespace hydrant::rsvp {
namespace {

using test::hex;
using test::ip;

constexpr CodePoints draft = CodePoints::draft;

const IpAddress one = ip("192.0.2.1");
const IpAddress two = ip("192.0.2.2");
const IpAddress six = ip("2001:db8::6");
const std::string six_words = "20010db8 00000000 00000000 00000006 ";

// Checks that the value encodes to these hexadecimal words, and that decoding them and encoding the
// result gives the same bytes again.
template <typename T>
void pin(ObjectType object_type, const T& value, const std::string& words,
         CodePoints set = CodePoints::wide) {
  SCOPED_TRACE(words);
  Bytes bytes;
  FrameWriter out(
      bytes,
      {object_type >= ObjectType::vpn_request ? MessageType::hose_notify : MessageType::path}, set);
  out.add(object_type, value);
  ASSERT_TRUE(out.finish());
  set_checksum(bytes);
  EXPECT_EQ(Bytes(bytes.begin() + header_size, bytes.end()), hex(words));

  const Frame frame = split(bytes, set).value();
  EXPECT_TRUE(frame.objects.at(0).is(object_type));
  EXPECT_EQ(test::rewrite(frame).value(), bytes);
}

TEST(Layout, CommonHeaderOfRfc2205) {
  Bytes bytes;
  FrameWriter out(bytes, {MessageType::resv, reduces_refresh, 64}, CodePoints::wide);
  out.add(ObjectType::time_values, TimeValues{30'000});
  ASSERT_TRUE(out.finish());
  set_checksum(bytes);
  // 1102 + 4000 + 0010 + 0008 + 0501 + 7530 = cb4b, whose complement is 34b4.
  EXPECT_EQ(bytes, hex("1102 34b4 4000 0010  0008 0501 00007530"));
}

TEST(Layout, ObjectsOfRfc2205And2210) {
  pin(ObjectType::session, Session{Session::Kind::ip, one, {}, 5004, 17 << 8},
      "000c0101 c0000201 1100138c");
  pin(ObjectType::hop, RsvpHop{one, 7}, "000c0301 c0000201 00000007");
  pin(ObjectType::hop, RsvpHop{six, 7}, "00180302" + six_words + "00000007");
  pin(ObjectType::error, ErrorSpec{one, 4, ErrorCode::routing_problem, 2},
      "000c0601 c0000201 04180002");
  pin(ObjectType::style, Style::fixed_filter, "00080801 0000000a");
  pin(ObjectType::style, Style::shared_explicit, "00080801 00000012");
  pin(ObjectType::style, Style::wildcard_filter, "00080801 00000011");
  pin(ObjectType::confirm, two, "00080f01 c0000202");
  // 10 Mbit/s is 1,250,000 bytes a second.
  const std::string bucket = "7f000005 49989680 44bb8000 49989680 00000014 000005dc";
  pin(ObjectType::tspec, Traffic::of(10_mbps), "00240c02 00000007 01000006" + bucket);
  pin(ObjectType::flowspec, Traffic::of(10_mbps), "00240902 00000007 05000006" + bucket);
  Traffic guaranteed = Traffic::of(10_mbps);
  guaranteed.guarantee = {1.0F, 9};
  pin(ObjectType::flowspec, guaranteed,
      "00300902 0000000a 02000009" + bucket + "82000002 3f800000 00000009");
}

// The null service has the number 6. Its one parameter, number 128, is the largest packet size.
TEST(Layout, NullServiceOfRfc2997) {
  const std::string null = "06000002 80000001 00000578";
  pin(ObjectType::tspec, Traffic::null(1400), "00140c02 00000003" + null);
  pin(ObjectType::flowspec, Traffic::null(1400), "00140902 00000003" + null);
  Traffic either = Traffic::of(10_mbps);
  either.null_offer = 1400;
  pin(ObjectType::tspec, either,
      "00300c02 0000000a 01000006 7f000005 49989680 44bb8000 49989680 00000014 000005dc" + null);
}

// RFC 3471, 9.1.1: a TLV's length leaves out its padding.
TEST(Layout, UnknownTlvsOfAnErrorAreKept) {
  const ErrorSpec error{one,
                        0,
                        ErrorCode::routing_problem,
                        5,
                        {{.type = InterfaceTlv::Type{99}, .value = hex("0102030405")},
                         {.type = InterfaceTlv::Type{100}},
                         {InterfaceTlv::Type::ipv4, two}}};
  pin(ObjectType::error, error,
      "00240603 c0000201 00180005  00630009 01020304 05000000  00640004  00010008 c0000202");
}

TEST(Layout, ObjectsOfRfc3209) {
  pin(ObjectType::session, Session{Session::Kind::lsp, two, one, 9},
      "00100107 c0000202 00000009 c0000201");
  pin(ObjectType::session, Session{Session::Kind::lsp, six, six, 9},
      "00280108" + six_words + "00000009" + six_words);
  pin(ObjectType::sender_template, SenderObject{{.address = one, .lsp = LspId(3)}},
      "000c0b07 c0000201 00000003");
  pin(ObjectType::label, LabelObject{Label(1000)}, "00081001 000003e8");
  pin(ObjectType::label_request, LabelRequest(), "00081301 00000800");
  pin(ObjectType::session_attribute, SessionAttribute{{}, 7, 6, 4, "hello"},
      "0010cf07 07060405 68656c6c 6f000000");
  pin(ObjectType::hello, Hello{true, 1, 2}, "000c1602 00000001 00000002");

  Hop loose = Hop::strict(six);
  loose.loose = true;
  pin(ObjectType::explicit_route, RouteToWrite{{Hop::strict(one), loose}},
      "00201401  0108 c0000201 2000  8214" + six_words + "8000");
  pin(ObjectType::record_route, RouteToWrite{{Hop::unnumbered(one, 5), Hop::label(Label(16))}},
      "00181501  040c0000 c0000201 00000005  03080001 00000010");
}

TEST(Layout, ObjectsOfRfc2961And2747) {
  pin(ObjectType::message_id, MessageId{1, 0xabcdef, 5}, "000c1701 01abcdef 00000005");
  pin(ObjectType::ack, Acknowledgement{false, {0, 0xabcdef, 5}}, "000c1801 00abcdef 00000005");
  pin(ObjectType::ack, Acknowledgement{true, {0, 0xabcdef, 5}}, "000c1802 00abcdef 00000005");
  pin(ObjectType::id_list, IdList{0, 0xabcdef, {5, 6}}, "00101901 00abcdef 00000005 00000006");
  pin(ObjectType::integrity, Integrity{Integrity::handshakes, 0x010203040506, 9, hex("aabbccdd")},
      "00180401 80000102 03040506 00000000 00000009 aabbccdd");
  pin(ObjectType::challenge, Challenge{7, 9}, "00144001 00000000 00000007 00000000 00000009");
}

TEST(Layout, ObjectsOfRfc3473And5063And5420) {
  pin(ObjectType::restart_capability, RestartCapability{RestartCapability::for_ever, 1000},
      "000c8301 ffffffff 000003e8");
  pin(ObjectType::capability, Capability{Capability::refresh_independent}, "00088601 00000008");
  pin(ObjectType::upstream_label, LabelObject{Label(17), true}, "00082302 00000011");
  pin(ObjectType::label_set, std::vector{Label(17)}, "000c2401 00000002 00000011");
  pin(ObjectType::hop, RsvpHop{one, 0, {{InterfaceTlv::Type::component_downstream, one, 2}}},
      "00180303 c0000201 00000000 0004000c c0000201 00000002");
  pin(ObjectType::lsp_attributes, LspAttributes{LspAttributes::merge_allowed},
      "000cc501 00010008 00000001");
}

TEST(Layout, ObjectsOfRfc4875AndByun) {
  pin(ObjectType::session, Session{Session::Kind::p2mp, ip("239.0.0.7"), one, 9},
      "0010010d ef000007 00000009 c0000201");
  pin(ObjectType::leaf, two, "00083201 c0000202");
  pin(ObjectType::secondary_explicit_route, RouteToWrite{{Hop::strict(two)}},
      "000cc802 0108 c0000202 2000");
  pin(ObjectType::filter, SenderObject{{Sender::Kind::p2mp, one, LspId(3), {}, two, 4}},
      "00140a0c c0000201 00000003 c0000202 00000004");
  pin(ObjectType::sender_template,
      SenderObject{{Sender::Kind::vpn_specific, one, LspId(3), HoseId(0x102), two, 4}},
      "00140bf2 c0000201 01020003 c0000202 00000004");
  pin(ObjectType::filter,
      SenderObject{{Sender::Kind::hose_specific, six, LspId(3), HoseId(2), six, 4}},
      "002c0af1" + six_words + "00020003" + six_words + "00000004");
  pin(ObjectType::leaf_label, LabelObject{Label(16)}, "000c7c01 00007ed9 00000010");
}

TEST(Layout, ObjectsOfWangAsDrafted) {
  const VpnId vpn(7);
  const HoseId hose(2);
  const HoseSizes sizes{300_mbps, 20_mbps};
  pin(ObjectType::vpn_request, VpnRequest{vpn, hose, sizes, one, 5},
      "0014c101 01100207 012c0014 c0000201 20050000", draft);
  pin(ObjectType::vpn_ack, VpnAck{vpn, hose, sizes, one},
      "0014c201 01100207 012c0014 c0000201 20000000", draft);
  pin(ObjectType::vpn_nack, VpnNack{vpn, hose, one, VpnNack::Reason::hose_collision},
      "0010c202 010c0207 c0000201 20030000", draft);
  pin(ObjectType::rerouting_ack, ReroutingAck{vpn, 5}, "0008c203 04070500", draft);
  pin(ObjectType::hose_resizing, HoseResizing{HoseResizing::Type::inactive, vpn, hose, sizes},
      "000cc301 02080207 012c0014", draft);
  pin(ObjectType::net_inf_notify, NetInfNotify{vpn, {hose, HoseId(3)}, 300_mbps, 12'000},
      "000cc401 08020307 012c000c", draft);

  const SenderObject sender{
      {.kind = Sender::Kind::extended, .address = one, .lsp = LspId(3), .hose = hose, .vpn = vpn},
      sizes};
  pin(ObjectType::sender_template, sender, "00140b09 c0000201 0207012c 00140000 00000003", draft);
  pin(ObjectType::filter, sender, "00100a09 c0000201 00000003 02070000", draft);
  pin(ObjectType::explicit_route, RouteToWrite{{Hop::strict(one)}, HosePair{hose, HoseId(3)}},
      "00101402 010c0203 c0000201 20000000", draft);
  pin(ObjectType::error, ErrorSpec{one, 0, ErrorCode::unknown_vpn}, "000c0601 c0000201 00110000",
      draft);
}

TEST(Layout, WangsObjectsInTheWideSet) {
  pin(ObjectType::hose_resizing,
      HoseResizing{HoseResizing::Type::active, VpnId(70'000), HoseId(300), {1_kbps, 2_kbps}},
      "00207d05 00007ed9 0118 012c 00011170 00000000 00000001 00000000 00000002");
}

TEST(Layout, SubobjectsOfZamfir) {
  const Hop upstream{.kind = Hop::Kind::component_address, .upstream = true, .address = one};
  pin(ObjectType::explicit_route, RouteToWrite{{upstream, Hop::component(ComponentId(2))}},
      "00141401 0a088000 c0000201 0b080000 00000002");
}

}  // namespace
}  // namespace hydrant::rsvp
