#include <optbench/support/options.hpp>

#include <gtest/gtest.h>

#include <functional>

#include <optbench/support/random.hpp>
#include <optbench/support/text.hpp>

namespace optbench {
namespace {

std::string refusal(const std::string& spec, const std::function<void(Options&)>& declare) {
  try {
    Options options(Spec::parse(spec));
    declare(options);
    options.refuse_undeclared();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Spec, SplitsNameFromSettings) {
  const Spec spec = Spec::parse("tr:step=spg,memory=5");
  EXPECT_EQ(spec.name, "tr");
  EXPECT_EQ(*spec.find("memory"), "5");
  EXPECT_EQ(spec.text(), "tr:step=spg,memory=5");
}

TEST(Spec, KeepsColonsInPaths) {
  EXPECT_EQ(Spec::parse("runs/12:30/A.SIF").name, "runs/12:30/A.SIF");
  EXPECT_EQ(Spec::parse("runs/12:30/A.SIF:N=5").name, "runs/12:30/A.SIF");
  EXPECT_EQ(*Spec::parse("sif/MODBEALE.SIF:N/2=5").find("N/2"), "5");
  EXPECT_EQ(*Spec::parse("./libmine.so:log=a:b=c").find("log"), "a:b=c");
}

TEST(Options, ReturnsGivenValuesAndDefaults) {
  Options options(Spec::parse("s:n=1e5,fast=yes,kind=b"));
  EXPECT_EQ(options.integer("n", 10, ""), 100000);
  EXPECT_EQ(options.real("eta", 0.25, ""), 0.25);
  EXPECT_TRUE(options.flag("fast", false, ""));
  EXPECT_EQ(options.choice<int>("kind", "", {{"a", 1}, {"b", 2}}), 2);
  EXPECT_EQ(options.declared().at(1).value, "0.25");
}

TEST(Options, RefusalsSayWhatIsValid) {
  const auto declare = [](Options& options) {
    options.integer("size", 4, "", 4, 100, 4);
    options.real("eta", 0.5, "", Interval::between(0, 1));
  };
  EXPECT_EQ(refusal("s:size=6", declare), "s: size must be a multiple of 4 from 4 to 100, not '6'.");
  EXPECT_EQ(refusal("s:eta=nan", declare), "s: eta must be a number in (0, 1), not 'nan'.");
  EXPECT_EQ(refusal("s:szie=8", declare), "s: there is no option 'szie'. Did you mean 'size'? It takes: size, eta.");
  EXPECT_EQ(refusal("s:eta=1,eta=2", declare), "s:eta=1,eta=2: 'eta' is given twice");
  EXPECT_EQ(refusal("s:eta=1,size", declare), "s:eta=1,size: expected key=value, found 'size'");
}

TEST(Text, ParsesOnlyWholeNumbers) {
  EXPECT_EQ(parse_real("+1.5e3"), 1500);
  EXPECT_EQ(parse_real("1.5x"), std::nullopt);
  EXPECT_EQ(parse_real(""), std::nullopt);
  EXPECT_EQ(parse_integer("2.5"), std::nullopt);
  EXPECT_EQ(parse_integer("1e300"), std::nullopt);
}

TEST(Random, GivesTheSplitMix64Sequence) {
  Random random(0);
  EXPECT_EQ(random.bits(), 0xe220a8397b1dcdafU);
  EXPECT_EQ(random.bits(), 0x6e789e6aa1b965f4U);
}

}  // namespace
}  // namespace optbench
