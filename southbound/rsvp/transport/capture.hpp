// Reads and writes capture files of RSVP packets, using libpcap.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>

#include "southbound/rsvp/codec/packet.hpp"
#include "support/error.hpp"

namespace hydrant::transport {

// Writes packets to a pcap file, each with an IP header. Copies share the file, which is flushed
// and closed when the last copy is destroyed.
class CaptureWriter {
 public:
  static Result<CaptureWriter> create(const std::filesystem::path& file);

  void write(const rsvp::Packet& packet, std::chrono::microseconds since_1970);
  void flush();

 private:
  struct File;
  explicit CaptureWriter(std::shared_ptr<File> file) : file_(std::move(file)) {}

  std::shared_ptr<File> file_;
};

struct CapturedPacket {
  std::size_t frame = 0;  // the position among all of the file's packets, counted from 1
  std::chrono::microseconds since_1970{};
  Result<rsvp::Packet> packet;  // holds an error if the packet is cut short or is a fragment
};

// Calls `visit` for each RSVP packet in a pcap or pcapng file. The name "-" means standard input.
Result<> read_capture(const std::filesystem::path& file,
                      const std::function<void(const CapturedPacket&)>& visit);

}  // namespace hydrant::transport
