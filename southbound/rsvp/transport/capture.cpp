#include "southbound/rsvp/transport/capture.hpp"

#include <cstdio>

#include <pcap/pcap.h>

#include "southbound/rsvp/transport/ip.hpp"
#include "support/bytes.hpp"
#include "support/descriptor.hpp"

namespace hydrant::transport {
namespace {

using Handle = std::unique_ptr<pcap_t, void (*)(pcap_t*)>;

constexpr int longest_frame = 262'144;

constexpr std::uint16_t ethertype_ipv4 = 0x0800;
constexpr std::uint16_t ethertype_ipv6 = 0x86dd;
constexpr std::uint16_t ethertype_mpls = 0x8847;

// The three EtherTypes are those of 802.1Q, of 802.1ad, and of the tag that preceded 802.1ad.
bool is_vlan_tag(std::uint16_t ethertype) {
  return ethertype == 0x8100 || ethertype == 0x88a8 || ethertype == 0x9100;
}

// Skips any VLAN tags and MPLS labels, and returns the IP packet. The result is empty if the frame
// holds something else.
ByteView ip_after(std::uint16_t ethertype, ByteReader in) {
  while (is_vlan_tag(ethertype)) {
    ethertype = static_cast<std::uint16_t>(in.u32());
  }
  if (ethertype == ethertype_mpls) {
    constexpr std::uint32_t bottom_of_stack = 0x100;
    while (in.left() > 0 && (in.u32() & bottom_of_stack) == 0) continue;
  } else if (ethertype != ethertype_ipv4 && ethertype != ethertype_ipv6) {
    return {};
  }
  return in.take_rest();
}

// Says where the IP packet is in the frames of one of libpcap's link types.
struct LinkLayer {
  int type;
  std::size_t header_size;
  std::optional<std::size_t> ethertype_at;

  [[nodiscard]] ByteView ip_in(ByteView frame) const {
    if (frame.size() < header_size) return {};
    const ByteView rest = frame.subspan(header_size);
    return ethertype_at ? ip_after(ByteReader(frame.subspan(*ethertype_at)).u16(), ByteReader(rest))
                        : rest;
  }
};

constexpr LinkLayer link_layers[] = {
    {DLT_EN10MB, 14, 12},
    {DLT_LINUX_SLL, 16, 14},
    {DLT_LINUX_SLL2, 20, 0},
    {DLT_C_HDLC, 4, 2},
    {DLT_RAW, 0},
    {DLT_IPV4, 0},
    {DLT_IPV6, 0},
    {DLT_NULL, 4},
    {DLT_LOOP, 4},
    {DLT_PPP, 4},
    {DLT_PPP_SERIAL, 4},
};

}  // namespace

struct CaptureWriter::File {
  Handle handle{pcap_open_dead(DLT_RAW, longest_frame), pcap_close};
  std::unique_ptr<pcap_dumper_t, void (*)(pcap_dumper_t*)> dumper{nullptr, pcap_dump_close};
};

Result<CaptureWriter> CaptureWriter::create(const std::filesystem::path& file) {
  auto opened = std::make_shared<File>();
  if (std::FILE* stream = std::fopen(file.c_str(), "wbe")) {
    opened->dumper.reset(pcap_dump_fopen(opened->handle.get(), stream));
  }
  if (!opened->dumper || pcap_dump_flush(opened->dumper.get()) != 0) {
    return fail(ErrorKind::failed, "cannot write {}: {}", file.string(), system_error_text());
  }
  return CaptureWriter(std::move(opened));
}

void CaptureWriter::write(const rsvp::Packet& packet, std::chrono::microseconds since_1970) {
  const Bytes bytes = to_ip(packet);
  const auto size = static_cast<bpf_u_int32>(bytes.size());
  const pcap_pkthdr header{
      {since_1970.count() / 1'000'000, since_1970.count() % 1'000'000}, size, size};
  pcap_dump(reinterpret_cast<u_char*>(file_->dumper.get()), &header, bytes.data());
}

void CaptureWriter::flush() {
  pcap_dump_flush(file_->dumper.get());
}

Result<> read_capture(const std::filesystem::path& file,
                      const std::function<void(const CapturedPacket&)>& visit) {
  std::FILE* stream = file == "-" ? stdin : std::fopen(file.c_str(), "rbe");
  if (stream == nullptr) {
    return fail(ErrorKind::malformed, "cannot read {}: {}", file.string(), system_error_text());
  }
  char error_buffer[PCAP_ERRBUF_SIZE] = "";
  const Handle handle(pcap_fopen_offline(stream, error_buffer), pcap_close);
  if (!handle) {
    std::fclose(stream);
    return fail(ErrorKind::malformed, "{} is not a pcap or pcapng file: {}", file.string(),
                error_buffer);
  }
  const int type = pcap_datalink(handle.get());
  const auto* link = std::ranges::find(link_layers, type, &LinkLayer::type);
  if (link == std::end(link_layers)) {
    return fail(ErrorKind::invalid, "{}: frames of the kind '{}' cannot be read", file.string(),
                pcap_datalink_val_to_description_or_dlt(type));
  }
  for (std::size_t frame = 1;; ++frame) {
    pcap_pkthdr* header = nullptr;
    const u_char* data = nullptr;
    const int status = pcap_next_ex(handle.get(), &header, &data);
    if (status == PCAP_ERROR_BREAK) return {};
    if (status != 1) {
      return fail(ErrorKind::malformed, "{}: frame {}: {}", file.string(), frame,
                  pcap_geterr(handle.get()));
    }
    Result<rsvp::Packet> packet = from_ip(link->ip_in({data, header->caplen}));
    if (!packet && packet.error().kind == ErrorKind::not_found) continue;
    // A pcapng timestamp can be large enough to overflow a count of microseconds, so the seconds
    // are cut to 32 bits.
    const std::chrono::seconds seconds(static_cast<std::uint32_t>(header->ts.tv_sec));
    visit({frame, seconds + std::chrono::microseconds(header->ts.tv_usec), std::move(packet)});
  }
}

}  // namespace hydrant::transport
