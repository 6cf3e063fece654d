#include "southbound/rsvp/session/keys.hpp"

#include <algorithm>
#include <charconv>

#include <openssl/evp.h>
#include <openssl/hmac.h>

namespace hydrant::session {
namespace {

constexpr std::string_view blanks = " \t\r";
constexpr std::size_t shortest_secret = 8;

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

// Splits `text` at the first character that is in `ends`. Returns the part before that character,
// and leaves the part after it in `text`. Both parts are trimmed.
std::string_view take_until(std::string_view& text, std::string_view ends) {
  const std::string_view taken = text.substr(0, text.find_first_of(ends));
  text = trimmed(text.substr(std::min(taken.size() + 1, text.size())));
  return trimmed(taken);
}

// The errors never quote the line, because any word of it may be the secret.
Result<Key> parse_key(std::string_view line) {
  Key key;
  const std::string_view id = take_until(line, blanks);
  const auto [end, error] = std::from_chars(id.data(), id.data() + id.size(), key.id);
  if (error != std::errc() || end != id.data() + id.size() || key.id >> 48 != 0) {
    return fail(ErrorKind::malformed, "a key starts with its number, which is below 2^48");
  }
  std::string algorithm(take_until(line, blanks));
  for (char& c : algorithm) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (algorithm == "hmac-md5") {
    key.algorithm = Key::Algorithm::hmac_md5;
  } else if (algorithm != "hmac-sha-256") {
    return fail(ErrorKind::malformed, "the second word must be hmac-sha-256 or hmac-md5");
  }
  if (line.size() < shortest_secret) {
    return fail(ErrorKind::invalid, "a secret has at least {} characters", shortest_secret);
  }
  key.secret = line;
  return key;
}

}  // namespace

std::size_t Key::digest_size() const {
  return algorithm == Algorithm::hmac_md5 ? 16 : 32;
}

Bytes Key::digest(ByteView message) const {
  Bytes digest(digest_size());
  const EVP_MD* hash = algorithm == Algorithm::hmac_md5 ? EVP_md5() : EVP_sha256();
  // HMAC fails if OpenSSL's policy forbids MD5. The digest is then empty, and matches no signature.
  if (HMAC(hash, secret.data(), static_cast<int>(secret.size()), message.data(), message.size(),
           digest.data(), nullptr) == nullptr) {
    digest.clear();
  }
  return digest;
}

Result<std::shared_ptr<const Keys>> Keys::parse(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) {
    return fail(ErrorKind::malformed, "it is not UTF-8 text; if it is UTF-16, save it as UTF-8");
  }
  // Some editors start a file with a byte order mark.
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  Keys keys;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = take_until(text, "\n");
    if (line.find('\r') != std::string_view::npos) {
      return fail(ErrorKind::malformed, "line {}: lines must end with LF or CR LF", number);
    }
    if (line.empty() || line.starts_with('#')) continue;
    Result<Key> key = parse_key(line);
    if (!key) return fail(key.error().kind, "line {}: {}", number, key.error().message);
    if (keys.find(key->id)) {
      return fail(ErrorKind::invalid, "line {}: there is already a key {}", number, key->id);
    }
    keys.keys_.push_back(std::move(*key));
  }
  if (keys.keys_.empty()) return fail(ErrorKind::invalid, "it holds no key");
  return std::make_shared<const Keys>(std::move(keys));
}

const Key* Keys::find(std::uint64_t id) const {
  const auto found = std::ranges::find(keys_, id, &Key::id);
  return found == keys_.end() ? nullptr : &*found;
}

}  // namespace hydrant::session
