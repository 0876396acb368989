#include "pipeline/inputs/settings.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

TEST(Options, TakeBareWordsListsAndNumbers) {
  Options options;
  options.set("refine.cost", "colored");
  options.set("input.intrinsics", "500,501.5,320,240");
  options.set("export.voxel", "1");
  EXPECT_EQ(settings_of(options).methods.submap_cost(), "colored");
  EXPECT_EQ(settings_of(options).input.intrinsics(), (Numbers{500, 501.5, 320, 240}));
  EXPECT_EQ(settings_of(options).model.voxel(), 1);
  for (const char* list : {"fpfh,sift", "[fpfh, sift]", R"(["fpfh", "sift"])"}) {
    options.set("loops.features", list);
    EXPECT_EQ(settings_of(options).methods.loop_features(), (Words{"fpfh", "sift"}));
  }
  options.set("loops.features", "fpfh");
  EXPECT_EQ(settings_of(options).methods.loop_features(), Words{"fpfh"});
}

TEST(Options, ReadBackWhatTheyPrint) {
  const TempFolder folder;
  Options changed;
  changed.set("submaps.frames", "31");
  changed.set("preprocess.filter", "false");
  Options loaded;
  loaded.load(folder.write("a.toml", changed.to_toml()));
  EXPECT_EQ(loaded.to_toml(), changed.to_toml());
  EXPECT_NE(loaded.to_toml(), Options().to_toml());
}

TEST(Options, PathsAreTakenAsTypedOrRelativeToTheirFile) {
  const TempFolder folder;
  Options options;
  options.set("descriptors.model", R"(/my "nets", #1\2.onnx)");
  Options loaded;
  loaded.load(folder.write("a.toml", options.to_toml()));
  EXPECT_EQ(settings_of(loaded).descriptors.model(), R"(/my "nets", #1\2.onnx)");
  loaded.load(folder.write("b.toml", "descriptors.model = 'net.onnx'"));
  EXPECT_EQ(settings_of(loaded).descriptors.model(), folder / "net.onnx");
}

TEST(Options, MayHaveQuotedNumbersAndNoBreakSpaces) {
  const TempFolder folder;
  Options pasted;
  pasted.load(folder.write("a.toml", "version = \"1\"\n[export]\nvoxel\xC2\xA0= \"0.02\"\n"));
  Options typed;
  typed.set("export.voxel", "0.02");
  EXPECT_EQ(pasted.to_toml(), typed.to_toml());
}

TEST(Options, MistakesAreNamed) {
  const TempFolder folder;
  Options options;
  EXPECT_TRUE(rejects([&] { options.set("refine.cots", "rgb"); }, "did you mean refine.cost?"));
  EXPECT_TRUE(rejects([&] { options.set("refine.cost", "best"); }, "one of geometric, rgb, colored"));
  EXPECT_TRUE(rejects([&] { options.set("submaps.frames", "1.5"); }, "a whole number"));
  EXPECT_TRUE(rejects([&] { options.set("export.voxel", "nan"); }, "a number from 0"));
  EXPECT_TRUE(rejects([&] { options.load(folder.write("a.toml", "[submaps]\nframe = 3\n")); },
                      "a.toml: line 2: unknown option"));
  EXPECT_TRUE(rejects([&] { options.load(folder.write("a.toml", "[submaps\n")); }, "a.toml: line 1"));
  EXPECT_TRUE(rejects([&] { options.load(folder.write("a.toml", "version = 2\n")); }, "reads version 1"));
}

}  // namespace
}  // namespace reconstruct::test
