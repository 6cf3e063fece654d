#include "controller/store/database.hpp"

#include <cstring>
#include <map>

#include <boost/algorithm/hex.hpp>
#include <libpq-fe.h>
#include <pqxx/pqxx>

namespace hydrant {
namespace {

using Options = std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)>;

Options parse(const std::string& address) {
  return {PQconninfoParse(address.c_str(), nullptr), PQconninfoFree};
}

// Appends the text in quotes, with a backslash before each quote or backslash in it. This suits
// both libpq's connection strings and PostgreSQL's array literals.
void append_quoted(std::string& out, std::string_view text, char quote) {
  out += quote;
  for (const char c : text) {
    if (c == quote || c == '\\') out += '\\';
    out += c;
  }
  out += quote;
}

// Returns a connection string with Hydrant's defaults first, so that the operator's settings
// override them. The defaults include short timeouts, without which a server that has vanished
// would block a request for minutes.
std::string with_defaults(const std::string& address, Database::Server server) {
  std::string keywords =
      "application_name=hydrant connect_timeout=3 "
      "keepalives_idle=2 keepalives_interval=1 keepalives_count=3 tcp_user_timeout=5000";
  if (server == Database::Server::primary) keywords += " target_session_attrs=read-write";
  const Options options = parse(address);
  if (!options) throw DatabaseError("its address is not well formed");
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    if (option->val == nullptr) continue;
    keywords += std::string(" ") + option->keyword + "=";
    append_quoted(keywords, option->val, '\'');
  }
  return keywords + " client_encoding=UTF8";
}

DatabaseError first_line_of(const std::exception& error) {
  const std::string_view text = error.what();
  return DatabaseError(std::string(text.substr(0, text.find('\n'))));
}

// Runs `work`, and turns libpqxx's exceptions into one-line DatabaseErrors.
template <typename Work>
auto with_database_errors(Work work) {
  try {
    return work();
  } catch (const pqxx::broken_connection&) {
    // libpqxx's own message is replaced, because it misleadingly mentions client encodings.
    throw DatabaseError("the connection was lost");
  } catch (const pqxx::failure& error) {
    throw first_line_of(error);
  } catch (const pqxx::usage_error& error) {
    // libpqxx throws this for a lost connection that it is not allowed to reopen.
    throw first_line_of(error);
  }
}

// Detects a commit whose wait for a synchronous replica was cancelled. The server reports such a
// commit as a success, with a warning. The warning has no code of its own, and its text may be
// translated. The handler therefore looks for the name of the server function that raises the
// warning, which verbose notices include. All other notices are dropped.
struct NoticeHandler : pqxx::errorhandler {
  using errorhandler::errorhandler;

  bool operator()(const char* notice) noexcept override {
    if (std::strstr(notice, "SyncRepWaitForLSN") != nullptr) was_wait_cancelled = true;
    return false;
  }

  bool was_wait_cancelled = false;
};

}  // namespace

struct Database::Session final : Transaction {
  explicit Session(const std::string& keywords) : connection(keywords) {
#if PQXX_VERSION_MAJOR < 7
    // By default, libpqxx 6 silently reconnects. The new connection would lack the advisory locks,
    // and would commit statements one by one.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    connection.inhibit_reactivation(true);
#pragma GCC diagnostic pop
    connection.set_verbosity(pqxx::connection::verbose);
#else
    connection.set_verbosity(pqxx::error_verbosity::verbose);
#endif
  }

  void check_replicated() const {
    if (!notices.was_wait_cancelled) return;
    throw DatabaseError(
        "the commit is in doubt: its wait for a synchronous replica was cancelled, so it may be "
        "lost if a replica is promoted");
  }

  std::vector<Row> query(const std::string& sql, const Row& parameters) override {
    const auto [statement, is_new] = names.try_emplace(sql, "s" + std::to_string(names.size()));
    if (is_new) connection.prepare(statement->second, sql);
    const pqxx::result result =
        work->exec_prepared(statement->second, pqxx::prepare::make_dynamic_params(parameters));
    std::vector<Row> rows;
    for (const auto& fields : result) {
      Row& row = rows.emplace_back();
      for (const auto& field : fields) row.emplace_back(field.c_str(), field.size());
    }
    return rows;
  }

  void run(const std::string& script) override {
    work->exec(script);
  }

  pqxx::connection connection;
  NoticeHandler notices{connection};
  std::map<std::string, std::string> names;  // the prepared statements' names, by their SQL
  pqxx::transaction_base* work = nullptr;    // valid only during `transact` or `query`
};

Database::Database(const std::string& address, Server server) try
    : session_(std::make_unique<Session>(with_defaults(address, server))) {
} catch (const pqxx::failure& error) {
  throw first_line_of(error);
}

Database::~Database() = default;

void Database::transact(const std::function<void(Transaction&)>& work) {
  with_database_errors([&] {
    pqxx::work transaction(session_->connection);
    session_->work = &transaction;
    work(*session_);
    transaction.commit();
  });
  session_->check_replicated();
}

std::vector<Database::Row> Database::query(const std::string& sql, const Row& parameters) {
  std::vector<Row> rows = with_database_errors([&] {
    pqxx::nontransaction autocommit(session_->connection);
    session_->work = &autocommit;
    return session_->query(sql, parameters);
  });
  session_->check_replicated();
  return rows;
}

Result<> Database::check_address(const std::string& text) {
  if (parse(text)) return {};
  return fail(ErrorKind::invalid,
              "the database's address is not like postgresql://USER@HOST:PORT/NAME");
}

void ColumnArrays::add(const Database::Row& row) {
  arrays_.resize(row.size());
  for (std::size_t i = 0; i < row.size(); ++i) {
    arrays_[i] += arrays_[i].empty() ? '{' : ',';
    append_quoted(arrays_[i], row[i], '"');
  }
}

Database::Row ColumnArrays::parameters() && {
  for (std::string& array : arrays_) array += '}';
  return std::move(arrays_);
}

std::string to_bytea(std::string_view bytes) {
  std::string text = "\\x";
  text.resize(2 + 2 * bytes.size());
  boost::algorithm::hex(bytes.begin(), bytes.end(), text.begin() + 2);
  return text;
}

std::string from_bytea(std::string_view text) {
  std::string bytes;
  boost::algorithm::unhex(text.begin() + 2, text.end(), std::back_inserter(bytes));
  return bytes;
}

}  // namespace hydrant
