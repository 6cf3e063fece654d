// One session with PostgreSQL. This is the only place that knows libpqxx.
#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "support/error.hpp"

namespace hydrant {

// After one of these, the session is not to be used again.
struct DatabaseError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Database {
 public:
  using Row = std::vector<std::string>;  // NULL is the empty text

  class Transaction {
   public:
    // One statement, which is prepared at its first use.
    virtual std::vector<Row> query(const std::string& sql, const Row& parameters = {}) = 0;
    // Any number of statements.
    virtual void run(const std::string& script) = 0;

   protected:
    ~Transaction() = default;
  };

  // Which of an address's hosts will do.
  enum class Server { primary, any };

  // `address` is a URL or libpq's keywords.
  Database(const std::string& address, Server server);
  ~Database();

  // Commits if `work` returns, and rolls back if it throws. Like `query`, it also throws if the
  // commit may not have reached a synchronous replica.
  void transact(const std::function<void(Transaction&)>& work);

  // One statement that is a transaction by itself, in one round trip.
  std::vector<Row> query(const std::string& sql, const Row& parameters = {});

  static Result<> check_address(const std::string& text);

 private:
  struct Session;
  std::unique_ptr<Session> session_;
};

// Rows, gathered as one array parameter for each column, so that one statement takes them all.
class ColumnArrays {
 public:
  void add(const Database::Row& row);
  [[nodiscard]] bool empty() const { return arrays_.empty(); }
  [[nodiscard]] Database::Row parameters() &&;

 private:
  Database::Row arrays_;
};

// The text form of a bytea.
std::string to_bytea(std::string_view bytes);
std::string from_bytea(std::string_view text);

}  // namespace hydrant
