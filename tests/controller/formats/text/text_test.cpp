// Tests of the parts that all readers share: decoding text, and reading names, numbers and times.
#include "controller/formats/text/text.hpp"

#include "controller/formats/text/json_reader.hpp"
#include "controller/formats/text/names.hpp"
#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/times.hpp"
#include "controller/model/limits.hpp"
#include "tests/controller/formats/checks.hpp"

namespace hydrant::test::basics {
namespace {

using namespace formats;
using namespace std::string_literals;

Result<std::string> decode(std::string_view bytes) {
  Notes notes;
  return decode_text(bytes, notes);
}

TEST(Decoding, EveryEncodingAndLineEndGivesTheSameText) {
  for (const std::string& bytes :
       {"Zü\n€"s, "\xef\xbb\xbfZü\r\n€"s, "Zü\r€\x1a"s, "\xff\xfeZ\0\xfc\0\r\0\n\0\xac\x20"s,
        "\xfe\xff\0Z\0\xfc\0\n\x20\xac"s, "Z\0\xfc\0\n\0\xac\x20"s, "\0Z\0\xfc\0\n\x20\xac"s,
        "\xff\xfe\0\0Z\0\0\0\xfc\0\0\0\n\0\0\0\xac\x20\0\0"s, "Z\xfc\n\x80"s}) {
    EXPECT_EQ(must(decode(bytes)), "Zü\n€");
  }
}

TEST(Decoding, AGuessedCodePageIsNotedAndADeclaredOneIsObeyed) {
  Notes notes;
  EXPECT_EQ(must(decode_text("a\nK\xf6ln", notes)), "a\nKöln");
  EXPECT_TRUE(noted(notes, "line 2 is not UTF-8, so the file was read as Windows-1252"));
  EXPECT_TRUE(must(decode("<?xml version='1.0' encoding='ISO-8859-2'?>\xa3\xf3"
                          "d\xbc"))
                  .ends_with("Łódź"));
}

TEST(Decoding, WhatCannotBeReadForSureIsRefused) {
  expect_refusals(ErrorKind::malformed, decode,
                  {{"Zürich\nK\xf6ln, M\xfcnster", "line 2: the text's encoding is neither"},
                   {"\xcc\xee\xf1\xea\xe2\xe0", "save it as UTF-8"},  // Windows-1251
                   {"\xff\xfe\n\0\0\xd8x\0"s, "line 2: the text is not valid UTF-16LE"},
                   {"PK\3\4....", "save it as CSV"},
                   {"\x1f\x8b....", "gzip"},
                   {"\xef\xbb\xbf \r\n", "empty"}});
  EXPECT_TRUE(refused(decode(std::string(limits::input_bytes + 1, 'x')), ErrorKind::too_large,
                      "limit of 32 MiB"));
}

TEST(Names, AMatchIsExactElseLooseAndUnique) {
  NameIndex index("node", {"Zürich", "paris", "Paris", "London"});
  EXPECT_EQ(must(index.find("Paris")), 2);
  EXPECT_EQ(must(index.find("\u00a0ZU\u0308RICH ")), 0);
  expect_refusals(ErrorKind::invalid, [&](const std::string& name) { return index.find(name); },
                  {{"PARIS", "ambiguous: it could be 'paris' or 'Paris'"},
                   {"Lodnon", "unknown node 'Lodnon' (did you mean 'London'?)"}});
}

TEST(Names, AnyScriptWillDoButNoControlCharacter) {
  EXPECT_TRUE(checked_name(repeat("東", longest_name)));
  expect_refusals(ErrorKind::invalid, checked_name,
                  {{" ", "empty"},
                   {"a\0b"s, "'a\\x00b' has a NUL byte"},
                   {"a\x1b[2J", "control character"},
                   {"a\uffff", "control character"},
                   {"a\xff", "'a\\xff' is not UTF-8"},
                   {repeat("x", longest_name + 1), "limit of 255 characters"}});
}

Result<Bandwidth> rate(std::string_view text) {
  return parse_rate(text, 1, DecimalMark::unknown);
}

TEST(Rates, EverySpellingGivesTheSameRate) {
  for (const char* text :
       {"2500", "2.5G", "2,5 Gbit/s", "2.5 gbps", "2.5 Gb/s", "2 500", "2'500 M", "2,500.0",
        "2.500,00", "2\u202f500", "2.5e3", "2,5E+03", "+2500", "2,500,000 kbit/s", "25,00,000k",
        "2500000000 bps", ".0025T", "2.5GbE"}) {
    EXPECT_EQ(must(rate(text)), 2500_mbps) << text;
  }
  EXPECT_EQ(must(rate("0,001")), 1_kbps);
}

TEST(Rates, OnlyTheDecimalMarkSettlesThreeDigits) {
  EXPECT_EQ(must(parse_rate("1,234", 1, DecimalMark::point)), 1234_mbps);
  EXPECT_EQ(must(parse_rate("1,234", 1, DecimalMark::comma)), 1234_kbps);
  EXPECT_TRUE(refused(rate("1.234"), ErrorKind::invalid, "could be 1.234 or 1234"));
}

TEST(Rates, NonsenseIsRefused) {
  expect_refusals(ErrorKind::invalid, rate,
                  {{"NaN", "not a number"},
                   {"inf", "not a number"},
                   {"1e999", "not a number"},
                   {"1,2,3", "not a number"},
                   {"10 20", "not a number"},
                   {"0x10", "unknown unit"},
                   {"-5", "negative"},
                   {"10 GB/s", "bytes or bits"},
                   {"2x10G", "unknown unit"}});
  EXPECT_TRUE(refused(rate("9223372036854775808"), ErrorKind::too_large, "limit"));
}

TEST(Times, EverySpellingGivesTheSameTime) {
  for (const char* text : {"2004-03-21T14:05:00Z",
                           "2004-03-21 14:05",
                           "2004-03-21t14:05:00.000z",
                           "2004/3/21 14:05:00",
                           "2004-03-21T15:05:00+01:00",
                           "2004-03-21 09:05:00 -0500",
                           "2004-03-21 14:05 UTC",
                           "20040321T140500Z",
                           "20040321-1405",
                           "200403211405",
                           "21.03.2004 14:05",
                           "21.3.04, 14:05",
                           "21/03/2004 14:05",
                           "3/21/04 2:05 PM",
                           "21-Mar-04 14:05",
                           "March 21st, 2004 at 2:05pm",
                           "Sun, 21 Mar 2004 14:05:00 GMT",
                           "2004年3月21日 14:05",
                           "1079877900",
                           "1079877900000",
                           "38067.5868055556",
                           "38067,5868055556",
                           "2004-03-21 14:04:59.9996"}) {
    for (const auto& time : must(parse_time(text)).by_date_order) {
      EXPECT_EQ(time ? utc_text(*time) : "2004-03-21T14:05:00Z", "2004-03-21T14:05:00Z") << text;
    }
  }
  EXPECT_EQ(utc_text(*must(parse_time("1 Mar 2004 12:05 AM")).by_date_order[0]),
            "2004-03-01T00:05:00Z");
}

TEST(Times, WhatIsNoTimeIsRefused) {
  expect_refusals(ErrorKind::invalid, parse_time,
                  {{"2003-02-29", "not a date"},
                   {"14:05", "not a date"},
                   {"1900-01-01T00:00+01:00", "not between the years"},
                   {"300", "not a date"},
                   {"13/13/2004", "not a date"},
                   {"2004-03-01 25:00", "time of day"},
                   {"2004-03-01 10:00 CET", "zone"},
                   {"2004-03-01 13:00 pm", "time of day"}});
}

Result<std::int64_t> read_count(std::string_view json) {
  return read_json(json, [](Value root) {
    root.allow_fields({"count", "names"});
    return root.get("count").whole_number(1, 10);
  });
}

TEST(CheckedJson, AnErrorNamesItsLineAndField) {
  EXPECT_EQ(must(read_count(R"({"count": 3.0, "names": null})")), 3);
  expect_refusals(
      ErrorKind::invalid, read_count,
      {{"{\n\"cuont\": 1\n}", "line 2: cuont: unknown field 'cuont' (did you mean 'count'?)"},
       {R"({"count": 1, "count": 2})", "count: the field is given twice"},
       {R"({"count": "3"})", "expected a number, but found the text '3'"},
       {R"({"count": 1.5})", "not a whole number"},
       {R"({"count": 11})", "not between 1 and 10"},
       {"{}", "'count' is missing"},
       {"[]", "expected an object, but found a list"}});
  expect_refusals(ErrorKind::malformed, read_count,
                  {{"{\"names\": [1,\n NaN]}", "line 2: names[1]: NaN is not a number"},
                   {R"({"count": -Infinity})", "count: an infinite number"},
                   {R"({"count": 1e999})", "count: the number 1e999 is too large"},
                   {"{\"names\": [\"a\0\"]}"s, "names[0]: text may not have a NUL byte"},
                   {"{\"count\": 1}\0 more"s, "not valid JSON"},
                   {"{\"names\": [\"K\xf6ln\"]}", "not UTF-8"},
                   {R"({"count": 1)", "unexpected end of input"}});
}

TEST(CheckedJson, DepthAndSizeAreLimited) {
  EXPECT_TRUE(read_json(repeat("[", 64) + repeat("]", 64), [](Value root) { return root.size(); }));
  expect_refusals(ErrorKind::too_large, read_count,
                  {{repeat("[", 65), "limit of 64 deep"},
                   {"[" + repeat("0,", max_values), "limit of 4000000 values"}});
}

}  // namespace
}  // namespace hydrant::test::basics
