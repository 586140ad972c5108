#include "app/text/variation.hpp"

#include "app/text/input_error.hpp"
#include "tests/unit/catch.hpp"

using namespace velia;
using Texts = std::vector<std::string>;

TEST_CASE("Lists and ranges expand to the values a user would write") {
  CHECK(expand_values("40 cm/s, 50 cm/s,40 cm/s") == Texts{"40 cm/s", "50 cm/s"});
  CHECK(expand_values("40 cm/s to 0.6 m/s step 100 mm/s, 75 cm/s") ==
        Texts{"40 cm/s", "50 cm/s", "60 cm/s", "75 cm/s"});
  CHECK(expand_values("0.3 to -0.1 step 0.1") == Texts{"0.3", "0.2", "0.1", "0", "-0.1"});
  CHECK(expand_values("1 to 2 step 0.4") == Texts{"1", "1.4", "1.8"});
  CHECK(expand_values("0 to 1 R count 3") == Texts{"0 R", "0.5 R", "1 R"});
  CHECK(expand_values("1 cSt to 100 cSt count 3 log") == Texts{"1 cSt", "10 cSt", "100 cSt"});
  CHECK(expand_values("[0, 1], max(x, y), \"a, b\", down to earth") ==
        Texts{"[0, 1]", "max(x, y)", "\"a, b\"", "down to earth"});
  CHECK(expand_values("120° to 180 degrees step 30 deg, 90") == Texts{"120 deg", "150 deg", "180 deg", "90"});
  CHECK(expand_values("0 to 1 rad count 3") == Texts{"0 rad", "0.5 rad", "1 rad"});
  CHECK(expand_values("10 deg to 1 rad count 2") == Texts{"10 deg", "57.2957795131 deg"});
  CHECK(parse_variation(" model = dns,km").key == "model");
}

TEST_CASE("A faulty list is refused with its cause") {
  const auto [text, cause] = GENERATE(table<std::string, std::string>({
      {"speed", "KEY=VALUES"},
      {"k=1,,2", "empty value"},
      {"k=40,50 cm/s", "has no unit"},
      {"k=1,5 rad", "has no unit"},
      {"k=10 deg to 2 mm count 3", "one unit"},
      {"k=1 mm to 20 deg count 3", "one unit"},
      {"k=1 mm to 2 mm", "step S"},
      {"k=1 mm to 2 mm step 0", "too small"},
      {"k=1 mm to 2 mm step 1 s", "one unit"},
      {"k=1 R to 2 mm count 3", "one unit"},
      {"k=1 to 2 step 1e-7", "the most is"},
      {"k=1 to 2 count 2.5", "whole number"},
      {"k=0 to 2 count 3 log", "one sign"},
  }));
  CHECK_THROWS_AS(parse_variation(text), InputError);
  CHECK_THROWS_WITH(parse_variation(text), ContainsSubstring(cause));
}
