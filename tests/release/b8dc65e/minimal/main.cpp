// usage: minimal DATASET OUT
#include <reconstruct/run.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  reconstruct::RunRequest request;
  request.dataset = argv[1];
  request.output = argv[2];
  try {
    request.options.set("export.voxel", "0.02");
    for (const reconstruct::StageResult& stage : reconstruct::run(request).stages) {
      std::cout << stage.name << ": " << stage.seconds << " s\n";
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
