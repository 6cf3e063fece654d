// A thin wrapper around a PostgreSQL connection. It keeps libpqxx, which is slow to compile, out of
// all other files.
#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "support/error.hpp"

namespace hydrant {

// Thrown when a connection or a statement fails. The `Database` must not be used afterwards.
struct DatabaseError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// One connection to PostgreSQL, for one thread at a time. Parameters and results are all text. It
// never reconnects, because a new connection would not hold the old one's advisory locks.
class Database {
 public:
  using Row = std::vector<std::string>;  // NULL is read as an empty string

  // An open SQL transaction, which `transact` passes to its callback.
  class Transaction {
   public:
    // Runs one statement and returns its rows. The statement is prepared on first use.
    virtual std::vector<Row> query(const std::string& sql, const Row& parameters = {}) = 0;
    // Runs any number of statements, without parameters or results.
    virtual void run(const std::string& script) = 0;

   protected:
    ~Transaction() = default;
  };

  // Which server to accept, if the address lists several hosts.
  enum class Server { primary, any };

  // Connects, or throws. `address` is a URL, or a string of libpq's keywords.
  Database(const std::string& address, Server server);
  ~Database();

  // Runs `work` in a transaction. It commits if `work` returns, and rolls back if `work` throws.
  // Like `query`, it throws if the commit may not have reached a synchronous replica.
  void transact(const std::function<void(Transaction&)>& work);

  // Runs one statement as a transaction of its own, in one round trip.
  std::vector<Row> query(const std::string& sql, const Row& parameters = {});

  // Checks the syntax of an address, without connecting.
  static Result<> check_address(const std::string& text);

 private:
  struct Session;
  std::unique_ptr<Session> session_;
};

// Collects rows as one PostgreSQL array for each column, so that a single statement can take them
// all as parameters and expand them with `unnest`.
class ColumnArrays {
 public:
  void add(const Database::Row& row);
  [[nodiscard]] bool empty() const { return arrays_.empty(); }
  [[nodiscard]] Database::Row parameters() &&;

 private:
  Database::Row arrays_;
};

// Converts to and from PostgreSQL's hex format for a bytea.
std::string to_bytea(std::string_view bytes);
std::string from_bytea(std::string_view text);

}  // namespace hydrant
