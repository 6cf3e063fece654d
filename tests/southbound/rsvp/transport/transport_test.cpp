// Tests of IP headers, the UDP transport and capture files. Raw IP is tested
// in tests/system/test_namespaces.py.
#include "southbound/rsvp/transport/transport.hpp"

#include <gtest/gtest.h>

#include "southbound/rsvp/transport/capture.hpp"
#include "southbound/rsvp/transport/ip.hpp"
#include "tests/southbound/rsvp/codec/hex.hpp"

namespace hydrant::transport {
namespace {

using namespace std::chrono_literals;
using rsvp::Packet;
using test::hex;
using test::ip;

Packet packet(const char* source, const char* destination, bool router_alert = false) {
  return {rsvp::routed, ip(source), ip(destination), 64, router_alert, hex("1014 0000 4000 0008")};
}

auto soon() {
  return std::chrono::steady_clock::now() + 10s;
}

TEST(Ip, HeadersAreThoseOfRfc791And8200) {
  EXPECT_EQ(to_ip(packet("192.0.2.1", "192.0.2.2", true)),
            hex("46c00020 00000000 402e60e8 c0000201 c0000202 94040000  10140000 40000008"));
  EXPECT_EQ(to_ip(packet("::1", "::2", true)),
            hex("6c000000 00100040 00000000 00000000 00000000 00000001 00000000 00000000 00000000 "
                "00000002 2e000502 00010100  10140000 40000008"));
}

TEST(Ip, PacketsComeBackInAnyMixOfFamiliesAndNotWhenCut) {
  for (const char* source : {"192.0.2.1", "2001:db8::1"}) {
    for (const char* destination : {"192.0.2.2", "2001:db8::2"}) {
      for (const bool alert : {false, true}) {
        const Packet sent = packet(source, destination, alert);
        Bytes bytes = to_ip(sent);
        EXPECT_EQ(from_ip(bytes).value(), sent);
        for (bytes.pop_back(); !bytes.empty(); bytes.pop_back()) EXPECT_FALSE(from_ip(bytes));
      }
    }
  }
}

TEST(Udp, TheLabAnswersEachAgentWhereItWasHeardFrom) {
  const auto lab = listen_udp({"127.0.0.1", 0}).value();
  const auto first = connect_udp(lab->local()).value();
  const auto second = connect_udp(lab->local()).value();
  first->send({packet("192.0.2.1", "10.0.0.1")});
  EXPECT_EQ(lab->receive(soon()), std::vector{packet("192.0.2.1", "10.0.0.1")});
  second->send({packet("192.0.2.2", "10.0.0.1")});
  EXPECT_EQ(lab->receive(soon()).size(), 1U);

  lab->send({packet("10.0.0.1", "192.0.2.1"), packet("10.0.0.1", "192.0.2.3"),
             packet("10.0.0.1", "192.0.2.2")});
  EXPECT_EQ(first->receive(soon()), std::vector{packet("10.0.0.1", "192.0.2.1")});
  EXPECT_EQ(second->receive(soon()), std::vector{packet("10.0.0.1", "192.0.2.2")});
}

TEST(Udp, APacketThatCannotGoLosesNoOther) {
  const auto lab = listen_udp({"127.0.0.1", 0}).value();
  const auto agent = connect_udp(lab->local()).value();
  std::vector packets(50, packet("192.0.2.1", "10.0.0.1"));
  for (std::size_t i = 0; i < packets.size(); ++i) packets[i].ttl = i;
  packets[20].payload.resize(65'500);
  agent->send(packets);
  packets.erase(packets.begin() + 20);
  EXPECT_EQ(lab->receive(soon()), packets);
}

TEST(Udp, AnInterruptEndsAWaitWithNoDeadline) {
  const auto lab = listen_udp({"127.0.0.1", 0}).value();
  lab->interrupt();
  EXPECT_TRUE(lab->receive(std::chrono::steady_clock::time_point::max()).empty());
}

TEST(Udp, APortInUseIsOneClearLine) {
  const auto lab = listen_udp({"127.0.0.1", 0}).value();
  EXPECT_EQ(listen_udp(lab->local()).error().message,
            "cannot listen on UDP " + lab->local().text() + ": Address already in use");
}

TEST(Capture, GivesBackWhatWasWrittenUpToWhereTheFileIsCut) {
  const std::filesystem::path file = testing::TempDir() + "capture-" + std::to_string(getpid());
  const std::vector sent{packet("192.0.2.1", "192.0.2.2", true), packet("::1", "::2")};
  {
    CaptureWriter writer = CaptureWriter::create(file).value();
    for (const Packet& one : sent) writer.write(one, 1'700'000'000'000'001us);
  }
  std::vector<Packet> read;
  const auto keep = [&](const CapturedPacket& captured) {
    EXPECT_EQ(captured.since_1970, 1'700'000'000'000'001us);
    read.push_back(captured.packet.value());
  };
  EXPECT_TRUE(read_capture(file, keep));
  EXPECT_EQ(read, sent);

  read.clear();
  std::filesystem::resize_file(file, std::filesystem::file_size(file) - 1);
  EXPECT_NE(read_capture(file, keep).error().message.find("frame 2: truncated"), std::string::npos);
  EXPECT_EQ(read.size(), 1U);
  std::filesystem::remove(file);
}

}  // namespace
}  // namespace hydrant::transport
