// Tests of encoding and decoding whole messages.
#include "southbound/rsvp/codec/codec.hpp"

#include <gtest/gtest.h>

#include "southbound/rsvp/transport/capture.hpp"
#include "tests/fixtures/paths.hpp"
#include "tests/southbound/rsvp/codec/hex.hpp"
#include "tests/southbound/rsvp/codec/rewrite.hpp"

namespace hydrant::rsvp {
namespace {

using test::hex;
using test::ip;

// A message of each type, with every member in use.
std::vector<Message> samples(const IpAddress& head, const IpAddress& tail) {
  const Session session{Session::Kind::p2mp, ip("239.1.2.3"), head, 1};
  const RsvpHop hop{head, 4, {{InterfaceTlv::Type::component_downstream, ip("192.0.2.9"), 2}}};
  const Sender sender{Sender::Kind::vpn_specific, head, LspId(2), HoseId(3), head, 1};
  const Sender wangs{
      .kind = Sender::Kind::extended, .address = tail, .hose = HoseId(4), .vpn = VpnId(7)};
  const Route route{Hop::strict(tail), Hop::component(ComponentId(1)), Hop::label(Label(99))};
  const Traffic odd_rate = Traffic::of(400'000'001_kbps);
  const HoseSizes sizes{30_mbps, 40_mbps};
  const LeafState state{Generation(5), 70_mbps};
  const ErrorSpec error{tail, ErrorSpec::in_place, ErrorCode::insufficient_resources, 1};
  const PassedOn passed_on{{250, 1, hex("01020304")}};
  const std::vector<SenderDescriptor> senders{
      {sender, {}, odd_rate, default_adspec(), route, Label(20), Label(21)}, {wangs, sizes}};
  const std::vector<PathLeaf> leaves{{tail}, {head, route}};
  const std::vector<Flow> flows{{odd_rate,
                                 sender,
                                 Label(16),
                                 route,
                                 {},
                                 {{tail, {}, {}, state}, {head, Label(17), route, state}}},
                                {{}, wangs, Label(18), {}, state, {}, true}};
  const Path path{.session = session,
                  .hop = hop,
                  .route = route,
                  .route_hoses = HosePair{HoseId(1), HoseId(2)},
                  .label_request = LabelRequest{0x0101},
                  .label_set = {Label(30), Label(31)},
                  .attribute = SessionAttribute{{{1, 2, 3}}, 7, 7, 4, "東京"},
                  .lsp_attributes = LspAttributes{LspAttributes::merge_allowed},
                  .notify = head,
                  .style = Style::shared_explicit,
                  .generation = Generation(5),
                  .role = SiteRole::spoke,
                  .ends = LspEnds{VpnId(7), HoseId(1), HoseId(2)},
                  .merged = {{HoseId(1), 1_kbps, Generation(4)}},
                  .senders = senders,
                  .leaves = leaves,
                  .passed_on = passed_on};
  const auto notice = [&](HoseNotify::Body body) {
    return HoseNotify{std::move(body), session, Generation(5), SiteRole::hub, passed_on};
  };
  return {path,
          RecoveryPath{path},
          Resv{session, hop, tail, head, Style::shared_explicit, 2, flows, passed_on},
          PathTear{session, hop, Generation(5), senders, leaves, passed_on},
          ResvTear{session, hop, Style::shared_explicit, 2, flows, passed_on},
          PathErr{session, error, Generation(5), senders, leaves, passed_on},
          ResvErr{session, hop, error, Style::shared_explicit, flows, passed_on},
          ResvConf{session, error, tail, Style::shared_explicit, flows, passed_on},
          Notify{error, {{session, senders}, {session, {}, flows}}, passed_on},
          notice(VpnRequest{VpnId(7), HoseId(1), sizes, head, 9}),
          notice(VpnAck{VpnId(7), HoseId(1), sizes, head}),
          notice(VpnNack{VpnId(7), HoseId(1), head, VpnNack::Reason::policy}),
          notice(ReroutingAck{VpnId(7), 9}),
          notice(HoseResizing{HoseResizing::Type::active, VpnId(7), HoseId(1), sizes}),
          notice(NetInfNotify{VpnId(7), {HoseId(1), HoseId(2), HoseId(3)}, 50_mbps, 3000})};
}

TEST(Codec, EveryMessageComesBackInBothFamiliesAndBothSets) {
  for (const CodePoints set : {CodePoints::wide, CodePoints::draft}) {
    for (const auto& messages : {samples(ip("192.0.2.1"), ip("192.0.2.2")),
                                 samples(ip("2001:db8::1"), ip("2001:db8::2"))}) {
      for (const Message& message : messages) {
        const Result<Message> back = decode(encode(message, set).value(), set);
        ASSERT_TRUE(back) << back.error().message;
        EXPECT_TRUE(*back == message) << "alternative " << message.index();
      }
    }
  }
}

TEST(Codec, RatesAreExactWhereTheFloatIsNot) {
  for (const Bandwidth rate : {0_kbps, 1_kbps, 35'000_mbps, 400'000_mbps, 99'999'999'999_kbps}) {
    const Path path{.senders = {{.tspec = Traffic::of(rate)}}};
    const Message back = decode(encode(path).value()).value();
    EXPECT_EQ(std::get<Path>(back).senders[0].tspec->bandwidth(), rate);
  }
}

TEST(Codec, AValueThatDoesNotFitIsRefusedAndNotCut) {
  const auto fault = [](int vpn, Bandwidth send) {
    const HoseNotify notify{HoseResizing{.vpn = VpnId(vpn), .sizes = {send}}};
    EXPECT_TRUE(encode(notify, CodePoints::wide));
    return encode(notify, CodePoints::draft).error().message;
  };
  EXPECT_EQ(fault(256, 1_mbps), "Hose_Resizing: vpn 256 does not fit in 8 bits");
  EXPECT_EQ(fault(1, 65'536_mbps), "Hose_Resizing: send_mbps 65536 does not fit in 16 bits");
  EXPECT_EQ(fault(1, 1'500_kbps), "Hose_Resizing: send_mbps of 1.5 Mbit/s cannot be written");
  EXPECT_EQ(encode(Path{.route = Route(9000, Hop::strict(ip("192.0.2.1")))}).error().kind,
            ErrorKind::too_large);
}

TEST(Codec, AFaultNamesTheObjectAndTheCause) {
  const auto fault = [](const std::string& objects) {
    Bytes bytes = hex("1001 0000 ff00 0000" + objects);
    ByteWriter(bytes).patch(6, bytes.size(), 2);
    const Result<Message> message = decode(bytes);
    return message ? "none" : message.error().message;
  };
  const std::string session = "00100107 c0000202 00000009 c0000201 ";
  const std::string rest =
      "000c0301 c0000201 00000000  00080501 00007530  000c0b07 c0000201 00000001 ";
  const auto tspec = [](const std::string& rate) {
    return "00240c02 00000007 01000006 7f000005" + rate + "00000000 00000000 00000000 000005dc ";
  };
  const std::string good = session + rest + tspec("47f42400");

  EXPECT_EQ(fault(good), "none");
  EXPECT_EQ(fault(rest + tspec("47f42400")), "the Path has no SESSION");
  EXPECT_EQ(fault(session + good), "the Path has more than one SESSION");
  EXPECT_EQ(fault(good + "00001301"), "an object of class 19 claims 0 bytes, and 4 are left");
  EXPECT_EQ(fault(good + "00061301 00000800"),
            "an object of class 19 claims 6 bytes, and 8 are left");
  EXPECT_EQ(fault(good + "000c1301 00000800 00000000"), "LABEL_REQUEST (19/1): it is too long");
  EXPECT_EQ(fault(good + "00081401 01000000"),
            "EXPLICIT_ROUTE (20/1): a subobject has an impossible length");
  EXPECT_EQ(fault(session + rest + tspec("7fc00000")),
            "SENDER_TSPEC (12/2): a rate is negative, too large or not a number");
  EXPECT_EQ(fault(good + "0010bc01 00007ed9 00000000 00000005"),
            "the Path has a rate that contradicts its EXACT_RATE");
  EXPECT_EQ(fault(good + "0010bc01 00000009 00000000 00000005"), "none") << "another enterprise's";
  EXPECT_EQ(fault(good + "000c2401 01000002 00000010"), "the label set cannot be met")
      << "one that excludes";
  EXPECT_EQ(fault(session + rest + "000c0c02 00000001 09000000"), "service unsupported");
  const auto with_tlv = [&](const std::string& tlv) {
    return session + "00100303 c0000201 00000000" + tlv +
           "00080501 00007530  000c0b07 c0000201 00000001" + tspec("47f42400");
  };
  EXPECT_EQ(fault(with_tlv("00630004")), "none");
  EXPECT_EQ(fault(with_tlv("00630003")), "RSVP_HOP (3/3): a TLV has an impossible length");
  EXPECT_EQ(fault(with_tlv("00630008")), "RSVP_HOP (3/3): it is cut short");
}

TEST(Codec, OnlyTheFirstRecordedRouteCountsAndItHasNoLooseHops) {
  Bytes bytes = encode(Path{.senders = {{.tspec = Traffic::of(1_mbps)}}}).value();
  ByteWriter(bytes).bytes(hex("000c1501 8108c000 02012000  000c1501 0108c000 02022000"));
  ByteWriter(bytes).patch(6, bytes.size(), 2);
  ByteWriter(bytes).patch(checksum_offset, 0, 2);
  const Route opaque{{.kind = Hop::Kind::opaque, .number = 0x8108c000},
                     {.kind = Hop::Kind::opaque, .number = 0x02012000}};
  EXPECT_EQ(std::get<Path>(decode(bytes).value()).senders[0].recorded, opaque);
}

// Returns the objects of a frame that a `Message` keeps. The refresh period is left out, because
// the session layer sets it. So are freeRtr's empty RECORD_ROUTE and Cisco's RESV_CONFIRM in a
// ResvTear, which RFC 3209 and RFC 2205 do not allow.
std::multiset<Bytes> objects_of(const Frame& frame) {
  std::multiset<Bytes> objects;
  for (const ObjectView& object : frame.objects) {
    const bool is_stray =
        frame.header.type == MessageType::resv_tear && object.is(ObjectType::confirm);
    if (object.is(ObjectType::time_values) || object.body().empty() || is_stray) continue;
    objects.emplace(object.whole.begin(), object.whole.end());
  }
  return objects;
}

void expect_same_bytes(const Bytes& payload, bool is_well_formed) {
  const Frame frame = split(payload, CodePoints::wide).value();
  const Result<Bytes> again = test::rewrite(frame);
  ASSERT_EQ(again.has_value(), is_well_formed) << (again ? "" : again.error().message);
  if (!again) return;
  Bytes expected = payload;
  if (!frame.checksum_is_right()) {
    std::copy_n(again->begin() + checksum_offset, 2, expected.begin() + checksum_offset);
  }
  EXPECT_EQ(*again, expected);

  const MessageType type = frame.header.type;
  if (type == MessageType::hello || type == MessageType::resv_tear_conf || rejection_of(frame)) {
    return;
  }
  const Result<Message> message = assemble(frame);
  ASSERT_TRUE(message) << message.error().message;
  const Bytes encoded = encode(*message).value();
  EXPECT_EQ(objects_of(split(encoded, CodePoints::wide).value()), objects_of(frame));
}

TEST(RealCaptures, EachMessageIsWrittenBackToTheSameBytes) {
  const auto folder = test::shared_file("data/captures");
  if (!folder) GTEST_SKIP() << "needs the public captures: set HYDRANT_SHARED";
  std::size_t count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(*folder)) {
    if (!entry.is_regular_file()) continue;
    // freeRtr's IPv6 SESSION is 12 bytes short.
    const bool is_well_formed = entry.path().string().find("-ipv6-") == std::string::npos;
    EXPECT_TRUE(
        transport::read_capture(entry.path(), [&](const transport::CapturedPacket& captured) {
          SCOPED_TRACE(entry.path().string() + ", frame " + std::to_string(captured.frame));
          expect_same_bytes(captured.packet.value().payload, is_well_formed);
          ++count;
        }));
  }
  EXPECT_GT(count, 80U);
}

}  // namespace
}  // namespace hydrant::rsvp
