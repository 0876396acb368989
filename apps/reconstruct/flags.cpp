#include "flags.h"

#include <fmt/format.h>

#include "tools/synth/synthetic_recording.h"

namespace reconstruct::cli {
namespace {

void add_fault_flags(CLI::App& synth, SensorFaults& faults) {
  synth.add_option("--readout", faults.readout, "Seconds that both shutters take from top to bottom")
      ->check(CLI::Range(-0.2, 0.2));
  synth.add_option("--lag", faults.lag, "Seconds by which colour is older than depth")
      ->check(CLI::Range(-1.0, 1.0));
  synth.add_option("--blur", faults.blur, "Seconds for which colour is exposed")->check(CLI::Range(0.0, 0.2));
  synth.add_option("--baseline", faults.baseline, "Metres by which depth is taken to the right of colour")
      ->check(CLI::Range(-0.5, 0.5));
  synth.add_option("--colour-zoom", faults.colour_zoom, "The focal length of colour over that of depth")
      ->check(CLI::Range(0.5, 2.0));
  synth
      .add_option("--depth-bend", faults.depth_bend,
                  "The share by which depth is longer in the corners than in the middle")
      ->check(CLI::Range(-0.5, 0.5));
  synth.add_option("--radial", faults.radial, "k1 of a lens that both cameras have, and no file states")
      ->check(CLI::Range(-0.2, 0.5));
  synth.add_option("--depth-offset", faults.depth_offset, "What is added to inverse depth, in 1/m")
      ->check(CLI::Range(-0.1, 0.1));
  synth
      .add_option("--vignette", faults.vignette, "The share by which the corners are darker than the middle")
      ->check(CLI::Range(0.0, 0.9));
  synth.add_option("--walkers", faults.walkers, "People who cross the view, a metre ahead")
      ->check(CLI::Range(0, 10));
}

void add_stereo_flags(CLI::App& synth, SynthOptions& take) {
  CLI::Option* stereo =
      synth.add_option("--stereo", take.stereo, "Metres between two cameras, which replace the RGB-D one")
          ->check(CLI::Range(0.01, 1.0));
  for (const char* fault :
       {"--readout", "--lag", "--blur", "--baseline", "--colour-zoom", "--depth-bend", "--radial",
        "--depth-offset", "--vignette", "--walkers", "--wrong-labels", "--sensor", "--imu"})
    stereo->excludes(fault);
  synth.add_flag("--fisheye", take.fisheye, "Give those two fisheye lenses")->needs(stereo);
}

}  // namespace

void add_run_flags(CLI::App& app, RunRequest& request) {
  app.add_option("DATASET", request.dataset,
                 "A folder, an archive, a bag, a recorder's file, or a Mapper's output");
  app.add_option("MORE", request.further_datasets, "Further recordings of the same place, for one model");
  app.add_option("-o,--output", request.output, "Where results go; out/DATASET by default")->type_name("OUT");
  app.add_option("--from", request.from, "Recompute this stage and those after it")->type_name("STAGE");
  app.add_option("--until", request.until, "Stop after this stage")->type_name("STAGE");
  app.add_option("--only", request.only, "Recompute this stage alone")->type_name("STAGE");
  app.add_option("--poses", request.poses, "Fuse at these poses (TUM or .log) instead of estimating them")
      ->type_name("FILE");
  app.add_flag("--online", request.online, "First map one frame after another, never looking ahead");
  app.add_option("--backend", request.backend, "auto, cpu or cuda");
  app.add_option("--threads", request.threads, "0, the default, takes every core")
      ->check(CLI::Range(0, 1024).description(""));
  app.add_option("--memory", request.memory,
                 "What caches are sized from; by default a quarter of the machine's")
      ->transform(
          CLI::AsNumberWithUnit(std::map<std::string, double>{{"g", 1}, {"gb", 1}, {"m", 1e-3}, {"mb", 1e-3}})
              .description(""))
      ->type_name("GB");
  app.add_flag("--assist", request.assist,
               "Share the next stage's work with other processes, and print its name");
}

void add_option_flags(CLI::App& app, OptionFlags& flags) {
  app.add_option("--preset", flags.presets, "Built-in options: fast, accurate, object, classic")
      ->type_name("NAME")
      ->allow_extra_args(false);
  app.add_option("-c,--config", flags.files, "Options from a file")
      ->type_name("FILE.toml")
      ->allow_extra_args(false);
  app.add_option("--set", flags.assignments, "One option; `reconstruct config` lists them")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  app.add_option("--intrinsics", flags.intrinsics, "The depth camera, in pixels")->type_name("fx,fy,cx,cy");
  app.add_option("--depth-scale", flags.depth_scale, "Depth units per metre")->type_name("NUMBER");
  app.add_option("--frames", flags.frames, "Positions from 0, both ends included")->type_name("FIRST:LAST");
  app.add_option("--stride", flags.stride, "Use one frame in N")->type_name("N");
  app.add_option("--priors", flags.priors, "Poses of some frames, at any scale: a COLMAP model or a TUM file")
      ->type_name("PATH");
  app.add_option("--detections", flags.detections,
                 "Label the surfels from rows of: time x0 y0 x1 y1 class score")
      ->type_name("FILE");
  app.add_option("--labels", flags.labels,
                 "The same from images named like the frames, whose pixels are classes")
      ->type_name("FOLDER");
  app.add_option("--camera", flags.camera, "Start from the calibration of an earlier run")
      ->type_name("camera.json");
  app.add_option("--reference", flags.reference, "True poses to measure against, matched by time or by row")
      ->type_name("FILE");
  app.add_option("--masks", flags.masks, "Images named like the frames; only non-zero pixels are used")
      ->type_name("FOLDER");
  app.add_option("--crop", flags.crop, "Keep only this box, in metres in the frame of model.glb")
      ->type_name("x0,y0,z0,x1,y1,z1");
  app.add_option("--up", flags.up, "Which way is up, in the first camera's frame")->type_name("x,y,z");
  app.add_flag("--strict", flags.strict, "Refuse a bad frame instead of skipping it");
}

void add_synth_flags(CLI::App& synth, SynthOptions& take) {
  synth.add_option("--scene", take.scene, fmt::format("{}", fmt::join(scene_names(), ", ")))
      ->capture_default_str();
  synth.add_option("--frames", take.frames)->check(CLI::Range(1, 1000000))->capture_default_str();
  synth.add_option("--seed", take.seed, "Of the noise")->capture_default_str();
  synth.add_option("--variant", take.variant, "Of the furniture and the textures")
      ->check(CLI::Range(0, 1000000))
      ->capture_default_str();
  synth.add_option("--width", take.width, "In pixels")->check(CLI::Range(64, 4096))->capture_default_str();
  synth.add_option("--noise", take.noise, "Times that of a Kinect")
      ->check(CLI::Range(0.0, 10.0))
      ->capture_default_str();
  synth.add_option("--sensor", take.sensor, "Whose noise depth has")
      ->check(CLI::IsMember({"kinect", "stereo", "time-of-flight"}))
      ->capture_default_str();
  synth.add_flag("--imu", take.imu, "Also write a gyroscope and an accelerometer, with bias and delay");

  synth
      .add_option("--wrong-labels", take.wrong_labels,
                  "Also write label images, with this share of each wrong")
      ->check(CLI::Range(0.0, 1.0));

  add_fault_flags(synth, take.faults);
  add_stereo_flags(synth, take);
}

}  // namespace reconstruct::cli
