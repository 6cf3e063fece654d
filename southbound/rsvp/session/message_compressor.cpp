// A compressed message holds its length, the message type, and then each object. An object's
// reference is the first object with the same header that the compressor saw. Each object starts
// with a code, which is twice the number of its reference, plus one if the two differ. If they
// differ, each block of eight bytes of the body follows as a bit mask and the bytes that differ. An
// object without a reference has code 0, and follows uncompressed.
#include "southbound/rsvp/session/message_compressor.hpp"

#include <cstring>

#include "southbound/rsvp/codec/frame.hpp"

namespace hydrant::session {
namespace {

using namespace rsvp;

constexpr std::size_t count_size = 3;
constexpr std::size_t block_size = 8;

// These limit the memory that a neighbour can make the compressor use.
constexpr std::size_t most_references = 4096;
constexpr std::size_t longest_reference = 512;

constexpr std::size_t no_reference = 0;
constexpr std::size_t long_code = 0x80;  // a code of at least this value takes two bytes

void put_code(std::uint8_t*& out, std::size_t code) {
  if (code >= long_code) *out++ = long_code | code >> 8;
  *out++ = code;
}

std::size_t take_code(const std::uint8_t*& in) {
  const std::size_t head = *in++;
  return head < long_code ? head : (head - long_code) << 8 | *in++;
}

// Compares the four bytes at `a` with the four at `b`. Returns a mask with a bit set for each byte
// that differs, in which the lowest bit stands for the first byte.
unsigned differences(const std::uint8_t* a, const std::uint8_t* b) {
  const auto word = [](const std::uint8_t* at) {
    return std::uint32_t{at[3]} << 24 | at[2] << 16 | at[1] << 8 | at[0];
  };
  constexpr std::uint32_t low_bits = 0x7f7f7f7f;
  const std::uint32_t bits = word(a) ^ word(b);
  const std::uint32_t top_bits = (((bits & low_bits) + low_bits) | bits) & ~low_bits;
  // The multiplication gathers the top bit of each byte into the word's top four bits.
  return top_bits * 0x00204081 >> 28;
}

void put_differences(std::uint8_t*& end, ByteView object, const std::uint8_t* reference) {
  std::uint8_t* out = end;
  for (std::size_t at = object_header_size; at < object.size(); at += block_size) {
    unsigned mask = differences(&object[at], reference + at);
    if (at + 4 < object.size()) mask |= differences(&object[at + 4], reference + at + 4) << 4;
    *out++ = mask;
    for (; mask != 0; mask &= mask - 1) *out++ = object[at + std::countr_zero(mask)];
  }
  end = out;
}

void take_differences(const std::uint8_t*& next, std::span<std::uint8_t> object) {
  const std::uint8_t* in = next;
  for (std::size_t at = object_header_size; at < object.size(); at += block_size) {
    for (unsigned mask = *in++; mask != 0; mask &= mask - 1) {
      object[at + std::countr_zero(mask)] = *in++;
    }
  }
  next = in;
}

}  // namespace

ByteView CompressedMessage::bytes() const {
  if (empty()) return {};
  return {&bytes_[count_size], ByteReader({bytes_.get(), count_size}).number(count_size)};
}

bool CompressedMessage::operator==(const CompressedMessage& other) const {
  return std::ranges::equal(bytes(), other.bytes());
}

const MessageCompressor::Reference* MessageCompressor::reference_for(ByteView object) {
  // Multiplying by an odd number is a bijection, so equal hashes mean equal headers.
  const std::uint32_t hash = std::rotl(ByteReader(object).u32() * 0x9e3779b1, 16);
  const Reference* known = by_header_.find(hash, [](const Reference&) { return true; });
  if (known || object.size() > longest_reference || references_.size() == most_references) {
    return known;
  }
  references_.push_back(std::make_unique<Reference>(
      Reference{references_.size() + 1, {object.begin(), object.end()}}));
  by_header_.insert(hash, *references_.back());
  return references_.back().get();
}

CompressedMessage MessageCompressor::compress(ByteView message) {
  scratch_.resize(std::max(scratch_.size(), 2 * message.size()));
  scratch_[count_size] = static_cast<std::uint8_t>(type_of(message));
  std::uint8_t* out = &scratch_[count_size + 1];
  for (ByteReader in(message.subspan(header_size)); in.left() > 0;) {
    const ByteView object = in.take(ByteReader(in).u16());
    const Reference* reference = reference_for(object);
    if (reference == nullptr) {
      put_code(out, no_reference);
      out = std::ranges::copy(object, out).out;
      continue;
    }
    const bool differs = !std::ranges::equal(object, reference->object);
    put_code(out, 2 * reference->number + differs);
    if (differs) put_differences(out, object, reference->object.data());
  }
  const std::size_t size = out - scratch_.data();
  ByteWriter(scratch_).patch(0, size - count_size, count_size);

  CompressedMessage compressed;
  compressed.bytes_ = std::make_unique_for_overwrite<std::uint8_t[]>(size);
  std::memcpy(compressed.bytes_.get(), scratch_.data(), size);
  return compressed;
}

// `scratch_` is large enough, because `compress` made it twice the size of this message.
ByteView MessageCompressor::expand(const CompressedMessage& compressed) {
  const ByteView bytes = compressed.bytes();
  std::fill_n(scratch_.begin(), header_size, 0);
  scratch_[type_offset] = bytes.front();
  std::uint8_t* out = scratch_.data() + header_size;
  for (const std::uint8_t* in = bytes.data() + 1; in != bytes.data() + bytes.size();) {
    const std::size_t code = take_code(in);
    const ByteView object = code == no_reference ? ByteView(in, ByteReader({in, 2}).u16())
                                                 : references_[code / 2 - 1]->object;
    std::ranges::copy(object, out);
    if (code == no_reference) in += object.size();
    if (code % 2 == 1) take_differences(in, {out, object.size()});
    out += object.size();
  }
  return {scratch_.data(), out};
}

}  // namespace hydrant::session
